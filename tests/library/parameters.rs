//! Entries that are formulas in named parameters.

use hilbert_galton::formats::{self, ReadOptions};
use hilbert_galton::matrix::{self, Basis, LabelledMatrix, ParametricMatrix, UserMatrix};
use hilbert_galton::{Matrix, Result};

use crate::mutation::mutants;
use crate::{assert_refused, board, of_rows};

pub fn parametric(text: &str) -> Result<ParametricMatrix> {
    match formats::load_user_matrix_from(text.as_bytes(), &ReadOptions::default())?.content {
        UserMatrix::Parametric(matrix) => Ok(matrix),
        _ => panic!("{text:?} has no parameter"),
    }
}

/// `matrix` with those of the `values` that it has parameters for.
pub fn at(mut matrix: ParametricMatrix, values: &[(&str, &str)]) -> Result<LabelledMatrix> {
    for (name, value) in values {
        if matrix.parameters().iter().any(|own| own == name) {
            matrix = matrix.set(name, &value.parse()?)?;
        }
    }
    matrix.into_numbers()
}

pub fn exact(matrix: &Matrix) -> Vec<String> {
    let entries = matrix.exact_entries();
    entries.map(|(_, _, value)| value.to_string()).collect()
}

/// The matrix of order 1 with this entry, at a = 1/3, b = 5 and d = 2.
fn value_of(cell: &str) -> Result<Matrix> {
    match formats::matrix_from_cells(1, [(0, 0, cell.to_owned())], None)? {
        UserMatrix::Parametric(matrix) => at(matrix, &[("a", "1/3"), ("b", "5"), ("d", "2")]),
        numbers => numbers.into_numbers(),
    }
    .map(|numbers| numbers.matrix)
}

#[test]
fn entries_have_their_exact_values() {
    let cases = [
        ("1 - a", "2/3"),
        ("2a", "2/3"),
        ("-a-b", "-16/3"),
        ("3*a/2 + b/10", "1"),
        ("3b/2", "15/2"),
        ("1/2*b", "5/2"),
        ("1//2*b", "5/2"),
        ("−(a + b)/4", "-4/3"),
        ("2(1 - a) - -b", "19/3"),
        ("b - (a - (1 - b))*3", "-8"),
        ("0.1*a + 1.0e-2", "13/300"),
        ("0,5*b", "5/2"),
        ("1-d", "-1"),
        ("2d", "4"),
        ("-7/3", "-7/3"),
        ("1e-05", "1/100000"),
        ("1-a*b", "-2/3"),
        ("(a+1)*(2-a)", "20/9"),
        ("a/(a + b)", "1/16"),
        ("-a^2", "-1/9"),
        ("2a**2", "2/9"),
        ("b^-d", "1/25"),
        ("2^3^2", "512"),
        ("(1 - a)^d/d", "2/9"),
        ("1/2^3*b", "5/8"),
        ("(b - 5)^0", "1"),
    ];
    for (cell, value) in cases {
        assert_eq!(exact(&value_of(cell).unwrap()), [value], "{cell}");
    }
}

#[test]
fn other_entries_are_refused_as_what_they_are() {
    let cases = [
        ("1/(b - 5)", "'1/(b - 5)' divides by zero"),
        ("sqrt(a - 1)", "at a = 0.333333333333"),
        ("log(b - 5)", "not a finite real number"),
        ("exp(1000*b)", "not a finite real number"),
        ("(-a)^0.5", "not a finite real number"),
        ("a^1001", "exponent past the limit"),
        ("((a^999)^999)^999", "bits"),
        ("2^3a", "two ways"),
        ("a²", "a power"),
        ("sin(a)", "function call"),
        ("a(1 - b)", "a product needs its *"),
        ("a + 2*I", "complex"),
        ("a + NaN", "not a finite number"),
        ("a/(1-1)", "divides by zero"),
        ("1/2a", "two ways"),
        ("1D-3*a", "two ways"),
        ("1e300*1e300*a", "outside the range"),
        ("1e308*b", "outside the range"),
        ("1/2/2024", "not a finite number"),
    ];
    for (cell, words) in cases {
        assert_refused(value_of(cell), words);
        assert_refused(value_of(cell), "row 1, column 1");
    }
    assert_refused(parametric("1,b\n3,1/2a\n"), "line 2, column 2: '1/2a'");
    assert_refused(parametric("-d,d\n2d-1,0\n"), "'2d-1' can be read two ways");
}

#[test]
fn expressions_have_limits() {
    // As `docs/limits.md` states them.
    const NESTING: usize = 32;
    const EXPRESSION_LENGTH: usize = 10_000;
    const PARAMETERS: usize = 1000;

    let nested = |depth: usize| format!("{}b{}", "(".repeat(depth), ")".repeat(depth));
    assert_eq!(exact(&value_of(&nested(NESTING)).unwrap()), ["5"]);
    assert_refused(value_of(&nested(NESTING + 1)), "nesting");
    assert_refused(value_of(&("a^".repeat(4000) + "b")), "nesting");

    let signed = |length: usize| "-".repeat(length - 1) + "b";
    assert_eq!(
        exact(&value_of(&signed(EXPRESSION_LENGTH)).unwrap()),
        ["-5"]
    );
    assert_refused(value_of(&signed(EXPRESSION_LENGTH + 1)), "characters");
    assert_refused(value_of(&("1e300*".repeat(99) + "a")), "bits");

    let list = |count: usize| {
        let moves: String = (0..count).map(|k| format!("0,1,p{k}\n")).collect();
        parametric(&format!("from,to,rate\n{moves}"))
    };
    assert_eq!(list(PARAMETERS).unwrap().parameters()[10], "p10");
    assert_refused(list(PARAMETERS + 1), "parameters");
}

#[test]
fn tables_with_parameters_keep_their_shape() {
    let texts = [
        "-a,0,a\nb,1 - b,0\n0,b,a + 1\n",
        "-a, 0, a\nb, 1 - b, 0\n0, b, a + 1\n",
        "-a 0 a\nb 1-b 0\n0 b a+1\n",
        "-a;0;a\nb;1 - b;0\n0;b;0,5*(2a + 2)\n",
        "A,B,C\n0 - a,0,a\nb,1 - b,0\n0,b,a + 1\n",
        "A,B,C\na - 2a,0,a\nb,1 - b,0\n0,b,a + 1\n",
        ",A,B,C\nA,-a,0,a\nB,b,1 - b,a - a\nC,0,b,a + 1\n",
        "Title\n,C,A,B\nA,a,-a,0\nB,0,b,1 - b\nC,a + 1,0,b\n",
        "A,B,C\nA,-a,0,a\nB,b,1 - b,0\nC,0,b,a + 1\n",
    ];
    let expected = of_rows([[-2.0, 0.0, 2.0], [5.0, -4.0, 0.0], [0.0, 5.0, 3.0]], 1.0);
    for text in texts {
        let matrix = parametric(text).unwrap_or_else(|error| panic!("{text:?}: {error}"));
        assert_eq!(matrix.parameters(), ["a", "b"], "{text:?}");
        let numbers = at(matrix, &[("a", "2"), ("b", "5")]).unwrap();
        assert_eq!(numbers.matrix, expected, "{text:?}");
    }

    let three_rows = "1-a,a\nb,1-b\nc,1-c\n".as_bytes();
    let reading = formats::load_user_matrix_from(three_rows, &ReadOptions::default()).unwrap();
    assert!(reading.notes.concat().contains("not square"));
}

#[test]
fn a_list_of_moves_takes_its_values_one_by_one() {
    let moves = "From,To,Rate\nup,slow,2*fail\nslow,down,fail\nslow,up,fix\ndown,slow,fix/2 + 1\n";
    let chain = parametric(moves).unwrap();
    assert_eq!(chain.order(), 3);
    assert_eq!(chain.labels().unwrap(), ["up", "slow", "down"]);

    let numbers = at(chain.clone(), &[("fail", "1/4"), ("fix", "3")]).unwrap();
    let rows = [[-0.5, 3.0, 0.0], [0.5, -3.25, 2.5], [0.0, 0.25, -2.5]];
    assert_eq!(numbers.matrix, of_rows(rows, 1.0));

    let unset = || at(chain.clone(), &[("fail", "1")]);
    assert_refused(unset(), "line 4, column 3: 'fix'");
    assert_refused(unset(), "--set fix=VALUE");
    assert_refused(
        at(chain.clone(), &[("fail", "-1"), ("fix", "1")]),
        "line 2, column 3: '2*fail' is negative",
    );
    assert_refused(chain.set("mend", &1.into()), "it has fail, fix");
}

#[test]
fn names_have_one_spelling_and_a_natural_order() {
    let matrix = parametric("-x_10,x2\nx_2+x₀,λ\n").unwrap();
    assert_eq!(matrix.parameters(), ["x0", "x2", "x10", "λ"]);

    let matrix = matrix.set("x_2", &1.into()).unwrap();
    assert_eq!(matrix.parameters(), ["x0", "x10", "λ"]);
    assert_refused(matrix.set("x2", &1.into()), "already");
}

#[test]
fn decimals_in_formulas_count_as_they_were_written() {
    let read = |text: &str| at(parametric(text).unwrap(), &[("a", "3")]).unwrap().matrix;
    let is_generator = crate::written::is_generator;

    assert!(is_generator(&read("-a/3,0.33333*a\n1,-1\n")));
    assert!(!is_generator(&read("-a/3,33333*a/100000\n1,-1\n")));
    assert!(is_generator(&read("-a,a\n0.33333,-1/3\n")));
}

#[test]
fn the_symbolic_board_reads_back() {
    let values = [("x0", "2"), ("x1", "3"), ("x2", "5"), ("x3", "7")];
    for basis in [Basis::States, Basis::Fg] {
        let labels: Vec<String> = (0..8)
            .map(|index| format!("\"{}\"", basis.label(4, index).unwrap()))
            .collect();
        let mut text = format!(",{}\n", labels.join(","));
        let rows = matrix::symbolic(&board("uniform", 4), basis).unwrap();
        for (label, row) in labels.iter().zip(rows) {
            text += &format!("{label},{}\n", row.join(","));
        }

        let numbers = at(parametric(&text).unwrap(), &values).unwrap();
        let expected = matrix::assemble(&board("2,3,5,7", 4), basis).unwrap();
        assert_eq!(numbers.matrix, expected);
        assert_eq!(numbers.labels.unwrap()[1], basis.label(4, 1).unwrap());
    }
}

#[test]
fn cells_from_a_program_are_checked() {
    let cell = |row| [(row, 0, "1".to_owned())];
    let twins = Some(vec!["a".to_owned(); 2]);
    assert_refused(formats::matrix_from_cells(2, cell(2), None), "outside");
    assert_refused(formats::matrix_from_cells(2, cell(0), twins), "labels");
    assert_refused(formats::matrix_from_cells(0, [], None), "empty");
}

#[test]
fn a_damaged_expression_is_refused_or_changes_sign_with_a_minus() {
    let seeds = ["1 - a", "3*(a + b)/4 - 0.5", "-a-2b", "b/2 + 1e-3*(1-(a))"];
    let pieces = [
        "(", ")", "+", "-", "*", "/", "^", "a", "b", "0", "7", ".", ",", "e", " ", "−", "I",
        "1e308",
    ];

    let mut accepted = 0;
    for cell in mutants(&seeds, &pieces, 5000) {
        let Ok(value) = value_of(&cell) else {
            continue;
        };
        // Such a cell is a formula, and not a number that brackets would spoil.
        if cell.contains(['a', 'b']) {
            let negated = value_of(&format!("-({cell})")).unwrap();
            assert_eq!(negated.get(0, 0), -value.get(0, 0), "{cell}");
            accepted += 1;
        }
    }
    assert!(accepted > 500, "{accepted}");
}
