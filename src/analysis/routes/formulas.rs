//! The choice of a method for the blocks and the characteristic polynomial at all values of the parameters.
//!
//! The board has its eigenvalues as forms in the rates, at any n. Any other matrix takes random primes.

use dashu_ratio::RBig;

use crate::analysis::{Spec, Subject};
use crate::board::Form;
use crate::matrix::PolynomialMatrix;
use crate::symbolic::{self, Factor, LinearEigenvalues};
use crate::{Board, Error, JordanBlocks, Method, Progress, Result, limits, structure};

/// The linear eigenvalues, and what else was asked for.
pub(crate) struct FoundFormulas {
    pub(crate) method: Method,
    pub(crate) parameters: Vec<String>,
    pub(crate) order: u64,
    pub(crate) linear: LinearEigenvalues,
    /// If they were asked for: the blocks of each of those.
    pub(crate) blocks: Vec<Vec<JordanBlocks>>,
    /// And of the others: how many distinct ones have the same blocks, and those blocks.
    pub(crate) other_blocks: Vec<(usize, Vec<JordanBlocks>)>,
    /// If they were asked for: the rest of the characteristic polynomial.
    pub(crate) other_factors: Vec<Factor>,
}

impl FoundFormulas {
    fn modular(matrix: &PolynomialMatrix, linear: LinearEigenvalues) -> Self {
        Self {
            method: Method::Modular,
            parameters: matrix.parameters.clone(),
            order: matrix.order as u64,
            linear,
            blocks: Vec::new(),
            other_blocks: Vec::new(),
            other_factors: Vec::new(),
        }
    }

    /// The linear eigenvalues, and the other factors too if those are cheap.
    pub(crate) fn eigenvalues(
        matrix: &PolynomialMatrix,
        seed: u64,
        progress: &Progress,
    ) -> Result<Self> {
        let mut found = Self::modular(
            matrix,
            symbolic::linear_eigenvalues(matrix, seed, progress)?,
        );
        match found.add_factors(matrix, limits::CHEAP_WORK, seed, progress) {
            Ok(()) | Err(Error::Limit(_)) => Ok(found),
            Err(error) => Err(error),
        }
    }

    /// The same for a model or a matrix.
    pub(crate) fn eigenvalues_of(spec: &Spec, seed: u64, progress: &Progress) -> Result<Self> {
        let Some((board, free)) = spec.board_at_ones()? else {
            return Self::eigenvalues(&spec.polynomials()?, seed, progress);
        };
        Self::by_deflation(&board.with_progress(progress.clone()), &free)
    }

    pub(crate) fn with_blocks(spec: &Spec, seed: u64, progress: &Progress) -> Result<Self> {
        if let Some((board, free)) = spec.board_at_ones()? {
            return Self::by_staircase(&board.with_progress(progress.clone()), &free);
        }
        let matrix = spec.polynomials()?;
        let mut linear = symbolic::linear_eigenvalues(&matrix, seed, progress)?;
        let forms: Vec<&[RBig]> = linear.forms.iter().map(|(form, _)| &form[..]).collect();
        let (blocks, chance) = symbolic::generic_blocks(&matrix, &forms, seed, progress)?;
        linear.failure_bound += chance;
        Ok(Self {
            blocks: blocks.of_forms,
            other_blocks: blocks.of_others,
            ..Self::modular(&matrix, linear)
        })
    }

    pub(crate) fn with_factors(spec: &Spec, seed: u64, progress: &Progress) -> Result<Self> {
        if let Some((board, free)) = spec.board_at_ones()? {
            return Self::by_deflation(&board.with_progress(progress.clone()), &free);
        }
        let matrix = spec.polynomials()?;
        if matrix.parameters.is_empty() {
            return Self::of_numbers(&matrix, seed, progress);
        }
        let mut found = Self::modular(
            &matrix,
            symbolic::linear_eigenvalues(&matrix, seed, progress)?,
        );
        found.add_factors(&matrix, limits::MODULAR_WORK, seed, progress)?;
        Ok(found)
    }

    /// The same where every parameter has a value.
    pub(crate) fn factors_of(subject: &Subject, seed: u64) -> Result<Self> {
        if let Some(board) = subject.closed_forms() {
            return Self::by_deflation(board, &[]);
        }
        let work = "the characteristic polynomial";
        limits::check_order(
            subject.order(),
            limits::ELIMINATION_ORDER,
            work,
            "use a smaller matrix",
        )?;
        Self::of_numbers(&subject.exact_entries()?, seed, subject.progress())
    }

    fn of_numbers(matrix: &PolynomialMatrix, seed: u64, progress: &Progress) -> Result<Self> {
        let (mut linear, others) = symbolic::factors_of_numbers(matrix, seed, progress)?;
        linear.failure_bound = others.failure_bound;
        Ok(Self {
            other_factors: others.factors,
            ..Self::modular(matrix, linear)
        })
    }

    fn add_factors(
        &mut self,
        matrix: &PolynomialMatrix,
        budget: f64,
        seed: u64,
        progress: &Progress,
    ) -> Result<()> {
        if self.other_degree() > 0 {
            let others = symbolic::other_factors(matrix, &self.linear, budget, seed, progress)?;
            self.linear.failure_bound += others.failure_bound;
            self.other_factors = others.factors;
        }
        Ok(())
    }

    /// The board's eigenvalues in its `free` rates, which must be positive in `board`.
    fn by_deflation(board: &Board, free: &[usize]) -> Result<Self> {
        let mut forms: Vec<(Vec<RBig>, u64)> = Vec::new();
        for (form, count) in structure::eigenvalue_forms(board.model(), board.n(), &board.progress)?
        {
            // Forms that differ only in rates of 0 are one eigenvalue.
            let own = coefficients(form, board, free);
            match forms.iter_mut().find(|(known, _)| *known == own) {
                Some((_, multiplicity)) => *multiplicity += count,
                None => forms.push((own, count)),
            }
        }
        Ok(Self::of_board(Method::Deflation, board, free, forms))
    }

    /// The same with their blocks, which depend only on which rates are 0.
    fn by_staircase(board: &Board, free: &[usize]) -> Result<Self> {
        let mut forms = Vec::new();
        let mut blocks = Vec::new();
        for (form, eigenvalue) in structure::eigenvalues_with_forms(board)? {
            forms.push((coefficients(form, board, free), eigenvalue.multiplicity));
            blocks.push(eigenvalue.blocks);
        }
        Ok(Self {
            blocks,
            ..Self::of_board(Method::Sparse, board, free, forms)
        })
    }

    fn of_board(
        method: Method,
        board: &Board,
        free: &[usize],
        forms: Vec<(Vec<RBig>, u64)>,
    ) -> Self {
        Self {
            method,
            parameters: free.iter().map(|j| format!("x{j}")).collect(),
            order: board.order(),
            linear: LinearEigenvalues {
                forms,
                ..LinearEigenvalues::default()
            },
            blocks: Vec::new(),
            other_blocks: Vec::new(),
            other_factors: Vec::new(),
        }
    }

    /// `z`, with `_` added for as long as that is a parameter.
    pub(crate) fn variable(&self) -> String {
        let mut variable = "z".to_owned();
        while self.parameters.contains(&variable) {
            variable.push('_');
        }
        variable
    }

    /// How many eigenvalues are not linear, counted with multiplicity.
    pub(crate) fn other_degree(&self) -> u64 {
        let multiplicities = self
            .linear
            .forms
            .iter()
            .map(|(_, multiplicity)| multiplicity);
        self.order.saturating_sub(multiplicities.sum())
    }
}

/// The constant of `form`, from the rates that `board` fixes, and its coefficient of each `free` rate.
fn coefficients(form: Form, board: &Board, free: &[usize]) -> Vec<RBig> {
    let mut coefficients = vec![RBig::ZERO; 1 + free.len()];
    for (j, coefficient) in form.terms() {
        match free.binary_search(&j) {
            Ok(index) => coefficients[1 + index] = coefficient.into(),
            Err(_) => coefficients[0] += RBig::from(coefficient) * &board.rates().x()[j],
        }
    }
    coefficients
}
