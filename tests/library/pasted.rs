//! Matrices as programs and papers write them.

use hilbert_galton::formats::{self, MatrixFormat, ReadOptions, Reading, SkippedKind};
use hilbert_galton::matrix::{self, Basis, LabelledMatrix, UserMatrix};
use hilbert_galton::{Error, Result};

use crate::mutation::mutants;
use crate::parameters::{at, exact, parametric};
use crate::{assert_refused, board, of_rows};

/// Each is the matrix with the rows (−3, 1/2) and (20, −3/4).
const NUMERIC: [&str; 45] = [
    "A = [-3 1/2; 20 -3/4];",
    "% rates\n>> Q = [-3, 1/2;  % first\n     20, -3/4]\n",
    "A = [-3 ...\n 0.5; ...\n 20, 1/4 - 1];",
    "[ -3, 1/2]\n[ 20, -3/4]\n",
    "\nA =\n\n   -3.0000    0.5000\n   20.0000   -0.7500\n\n",
    "A =\n\n   1.0e+02 *\n\n   -0.0300    0.0050\n    0.2000   -0.0075\n",
    "A =\n\n  Column 1\n\n   -3\n   20\n\n  Column 2\n\n   0.5\n  -0.75\n",
    "[-3 1//2\n 20 -3//4]",
    "julia> const A = Rational{Int64}[-3 1//2; 20 -3//4]",
    "2×2 Matrix{Rational{Int64}}:\n -3   1//2\n 20  -3//4\n",
    "array([[-3.  ,  0.5 ],\n       [20.  , -0.75]])",
    "Out[3]: array([[-3.0e+00,  5.0e-01],\n       [ 2.0e+01, -7.5e-01]], dtype=float32)",
    "[[-3.    0.5 ]\n [20.\n  -0.75]]",
    "import numpy as np\n\nQ = np.array([\n  [-3, 0.5],  # up\n  [20, -0.75],\n], dtype=float)\n",
    "np.matrix('-3 0.5; 20 -0.75')",
    "np.array([(-3, 0.5), (20, -0.75)])",
    "[[-3, Fraction(1, 2)], [np.float64(20.0), sp.Rational(-3, 4)]]",
    "[\n  [\n    -3,\n    \"1/2\"\n  ],\n  [\n    20,\n    -0.75\n  ]\n]\n",
    "Matrix([\n[-3,  1/2],\n[20, -3/4]])",
    "⎡-3  1/2 ⎤\n⎢        ⎥\n⎣20  -3/4⎦\n",
    "m = {{-3, 1/2}, {2.*^1, -(3/4)}};",
    "(* rates *)\nIn[1]:= {{-3, 0.5`}, {20, -3/4}} // MatrixForm",
    "MatrixForm[{{-3, 1/2},\n {20, -3/4}}]",
    "Q <- matrix(c(-3, 1/2,\n 20, -3/4), nrow = 2, byrow = TRUE)",
    "matrix(c(-3, 20, 0.5, -0.75), 2, 2)",
    "matrix(byrow = T, ncol = 2L, data = c(-3, 0.5, 20, -0.75))",
    "rbind(c(-3, 0.5), c(20, -0.75))",
    "cbind(c(-3, 20), c(0.5, -0.75))",
    "     [,1]  [,2]\n[1,]   -3  0.50\n[2,]   20 -0.75\n",
    "     [,1]\n[1,]   -3\n[2,]   20\n      [,2]\n[1,]  0.50\n[2,] -0.75\n",
    r"\begin{pmatrix}-3 & \frac12\\2 \times 10^{1} & - \frac{3}{4}\end{pmatrix}",
    r"$\left[\begin{matrix}-3 & 0{,}5\\[2pt] \phantom{-}20 & -\tfrac{3}{4}\\\end{matrix}\right]$.",
    "\\[ M = \\left( \\begin{array}{c|c}\n-3 & 1/2 \\\\ \\hline\n20 & -3/4\n\\end{array} \\right) \\]\n",
    "\\begin{equation}\nQ =\n\\begin{bmatrix}\n-3 & 5\\cdot 10^{-1} \\\\\n20 & -.75\n\\end{bmatrix},\n\\end{equation}",
    "{{-3`20, 0.5``15.9}, {2.`30.*^1, -3/4}}",
    "Matrix([[-Integer(3), Rational(1, 2)], [20, -Rational(3, 4)]])",
    "matrix(c(-3L, 20L, 0.5, -0.75), 2)",
    "2×2 Matrix{Float32}:\n -3.0  5.0f-1\n 2.0f1  -0.75\n",
    "sage: A = matrix(QQ, [[-3, 1/2], [20, -3/4]])",
    ">>> A = np.array([[-3, 0.5],\n...               [20, -0.75]])\n>>> ",
    "In [1]: A = np.array([[-3, 0.5],\n   ...:               [20, -0.75]])\n",
    "> Q <- rbind(c(-3, 0.5),\n+            c(20, -0.75))\n> ",
    ">> A\n\nA =\n\n   1.0e+02 *\n\n   -0.0300    0.0050\n    0.2000   -0.0075\n\n>> ",
    "```\n-3,0.5\n20,-0.75\n```\n",
    "My matrix is\n\n```python\nnp.array([[-3, 0.5], [20, -0.75]])\n```\n\nWhy is it slow...\n",
];

/// Each has the rows (1 − mu, 2·x0) and (mu/2, −x0).
const SYMBOLIC: [&str; 6] = [
    "[1 - mu 2*x0; mu/2 -x0]",
    "Matrix([[1 - mu, 2*x_0], [mu/2, -x_0]])",
    "⎡1 - mu  2⋅x₀⎤\n⎣0.5⋅mu   -x₀⎦",
    "{{1 - mu, 2 x0}, {1/2 mu, -x0}}",
    "matrix(c(1 - mu, mu / 2, 2 * x0, -x0), 2)",
    r"\begin{pmatrix}1-\mu & 2x_{0}\\ \frac{1}{2}\mu & -\left(\mathit{x}_0\right)\end{pmatrix}",
];

fn load(text: &str) -> Result<Reading<LabelledMatrix>> {
    formats::load_matrix_from(text.as_bytes(), &ReadOptions::default())
}

#[track_caller]
fn read(text: &str) -> Reading<LabelledMatrix> {
    load(text).unwrap_or_else(|error| panic!("{text:?}: {error}"))
}

#[test]
fn every_spelling_gives_the_same_exact_matrix() {
    for text in NUMERIC {
        let reading = read(text);
        assert_eq!(
            exact(&reading.content.matrix),
            ["-3", "20", "1/2", "-3/4"],
            "{text:?}"
        );
        assert_eq!(reading.content.labels, None, "{text:?}");
        assert_eq!(reading.notes, [""; 0], "{text:?}");
    }
    let thirds =
        read(r"\begin{matrix}\frac{1}{3} & 1/2\times 10^{2}\\ 10^{-1} & 1-1/3\end{matrix}");
    assert_eq!(exact(&thirds.content.matrix), ["1/3", "1/10", "50", "2/3"]);
}

#[test]
fn pasted_entries_may_have_parameters() {
    for text in SYMBOLIC {
        let matrix = parametric(text).unwrap_or_else(|error| panic!("{text:?}: {error}"));
        assert_eq!(matrix.parameters(), ["mu", "x0"], "{text:?}");
        let numbers = at(matrix, &[("mu", "1/3"), ("x0", "5")]).unwrap();
        assert_eq!(
            exact(&numbers.matrix),
            ["2/3", "1/6", "10", "-5"],
            "{text:?}"
        );
    }
}

#[test]
fn names_become_labels() {
    let texts = [
        r#"matrix(c(2, 4, 1, 3), 2, dimnames = list(c("on", "off"), c("off", "on")))"#,
        "rbind(on = c(1, 2), off = c(3, 4))",
        r"\begin{tabular}{lrr} to & off & on \\ from & & \\ on & 2 & 1 \\ off & 4 & 3 \end{tabular}",
        r"\begin{table}[ht] \centering \begin{tabular}{lrr} & on & off \\ on & 1 & 2 \\ off & 3 & 4 \end{tabular} \end{table}",
        "    [,1] [,2]\non     1    2\noff    3    4\n",
        r"\begin{array}{r|cc} & \text{off} & on \\ \text{on} & 2 & 1 \\ off & 4 & 3 \end{array}",
    ];
    for text in texts {
        let content = read(text).content;
        assert_eq!(
            content.matrix,
            of_rows([[1.0, 2.0], [3.0, 4.0]], 1.0),
            "{text:?}"
        );
        assert_eq!(content.labels.unwrap(), ["on", "off"], "{text:?}");
    }
}

#[test]
fn brackets_in_titles_and_labels_leave_a_table_a_table() {
    let texts = [
        "Q = [q_ij]\n1,2\n3,4\n",
        "matrix(2x2)\n1,2\n3,4\n",
        "rates[1/s]\n1,2\n3,4\n",
        "A =\n1,2\n3,4\n",
        "[a],[b]\n1,2\n3,4\n",
        ",[a],[b]\n[a],1,2\n[b],3,4\n",
        ";[0,5);[5,9)\n[0,5);1;2\n[5,9);3;4\n",
        "{a} {b}\n{a} 1 2\n{b} 3 4\n",
        "f(1),g(1),state\n1,2,f(1)\n3,4,g(1)\n",
        "      a b\n[1,] 1 2\n[2,] 3 4\n",
        "** Rates 2024 **\n1,2\n3,4\n",
        "Rates...\n~~~~~~\n1,2\n3,4\n",
    ];
    for text in texts {
        let matrix = read(text).content.matrix;
        assert_eq!(matrix, of_rows([[1.0, 2.0], [3.0, 4.0]], 1.0), "{text:?}");
    }
}

#[test]
fn what_stands_around_the_matrix_is_listed() {
    let reading = read("Here:\n```\np = 0.3\nA = [1 2; 3 4]\n```\nThanks\n");
    let skipped: Vec<_> = reading
        .skipped
        .iter()
        .map(|part| (part.kind, part.line))
        .collect();
    let expected = [
        (SkippedKind::Title, 1),
        (SkippedKind::Title, 3),
        (SkippedKind::Remarks, 6),
    ];
    assert_eq!(skipped, expected);
    assert!(reading.notes.concat().contains("line 3: 'p = 0.3'"));
}

#[test]
fn our_own_latex_reads_back() {
    let board = board("1e-20,1/3,2.5e30", 3);
    for basis in [Basis::States, Basis::Fg] {
        let expected = matrix::assemble(&board, basis).unwrap();
        let mut bytes = Vec::new();
        formats::write_matrix(
            &mut bytes,
            &expected,
            MatrixFormat::Latex,
            Some(basis),
            &"[1]",
        )
        .unwrap();
        let content = read(std::str::from_utf8(&bytes).unwrap()).content;
        assert_eq!(content.matrix, expected);
        assert_eq!(content.labels.unwrap()[1], basis.label(3, 1).unwrap());

        let mut bytes = Vec::new();
        let rows = matrix::symbolic(&board, basis).unwrap();
        formats::write_symbolic(&mut bytes, &rows, basis, &"").unwrap();
        let symbolic = parametric(std::str::from_utf8(&bytes).unwrap()).unwrap();
        let numbers = at(symbolic, &[("x0", "2"), ("x1", "3"), ("x2", "7")]).unwrap();
        let expected = matrix::assemble(&crate::board("2,3,7", 3), basis).unwrap();
        assert_eq!(numbers.matrix, expected);
    }
}

#[test]
fn what_cannot_be_read_is_named() {
    let cases = [
        (
            "array([[1., ..., 0.],\n ...,\n [0., ..., 1.]], shape=(40, 40))",
            "left out at '...'",
        ),
        ("[[1. 0.]\n ...\n [0. 1.]]", "left out at '...'"),
        (
            "   0  ...  9\n0  1  ...  2\n.. .. ... ..\n9  3  ...  4\n\n[10 rows x 10 columns]",
            "left out",
        ),
        (
            "9×9 Matrix{Int64}:\n 1  …  2\n ⋮  ⋱\n 3  …  4\n",
            "left out at '…'",
        ),
        (
            r"\begin{pmatrix}1 & \cdots \\ \vdots & 1\end{pmatrix}",
            "left out",
        ),
        ("[1 2 3; 4 5; 6 7 8]", "row 2 has 2 entries"),
        ("[1 2 3; ...\n 4 5 6]", "must be square"),
        (
            "[1,,2; 3,4,5; 6,7,8]",
            "row 1, column 2: the entry is empty",
        ),
        ("[[1+2j, 0], [0, 1]]", "complex"),
        ("[[1. +2.j 0. +0.j]\n [0. +0.j 1.+10.j]]", "complex"),
        ("{{1 + 2 I, 0}, {0, 1}}", "complex"),
        (
            "A =\n 1.0 + 2.0i  0.0 + 0.0i\n 0.0 + 0.0i  1.0 + 0.0i\n",
            "complex",
        ),
        ("[[1, nan], [0, 1]]", "not a finite number"),
        ("[sin(2) 0; 0 1]", "function call"),
        (r"\begin{pmatrix}\sin(2)\end{pmatrix}", r"\sin"),
        (r"\begin{pmatrix}1\frac{1}{2}\end{pmatrix}", "mixed number"),
        ("A = [1 2; 3 4]'", "follows the matrix"),
        ("np.array([[1, 2], [3, 4]]) / 4", "'/ 4' follows"),
        ("A = [1 2; 3 4];\nB = [5 6; 7 8];", "one matrix"),
        ("A = 2 * [1 2; 3 4]", "nothing is evaluated"),
        ("inv([1 2; 3 4])", "'inv' is code"),
        ("matrix(c(1, 2, 3, 4) / 4, 2)", "is code"),
        ("matrix(c(1, 2), 2, 2)", "each entry written"),
        (
            "\\frac{1}{2}\n\\begin{pmatrix}1\\end{pmatrix}",
            "beside the matrix",
        ),
        (r"\begin{pmatrix}1\end{pmatrix}^{-1}", "beside the matrix"),
        ("⎡a   ⎤\n⎢─  0⎥\n⎢2   ⎥\n⎣0  1⎦", "three lines"),
        ("[[1, 2] [3, 4]]", "two ways"),
        ("[[[1, 2], [3, 4]]]", "two dimensions"),
        ("{\"rows\": [[1, 2], [3, 4]]}", "JSON object"),
        ("[[1, 2], [3, 4]", "never closed"),
        ("3×3 Matrix{Int64}:\n 1 2\n 3 4\n", "announces 3 rows"),
        (
            "matrix(c(1, 3, 2, 4), 2) %*% diag(c(10, 100))",
            "follows the matrix",
        ),
        ("A <- matrix(c(1, 3, 2, 4), 2)%>%t()", "follows the matrix"),
        ("np.array([[1, 2], [3, 4]]) % 2", "follows the matrix"),
        (
            r"\begin{pmatrix}1{,}250\end{pmatrix}",
            "with 1.250 or with 1250",
        ),
        ("A = 2×2\n10^3 ×\n 1.0 2.0\n 3.0 4.0\n", "common factor"),
        ("(1/3) *\n[1 2; 0 4]", "common factor"),
        ("Q = a .* ...\n [1 2; 0 4];", "common factor"),
        (
            "Matrix([[1, 2], [3, 4]], shape=symmetric)",
            "'shape=symmetric' is code",
        ),
        (
            "np.array([[1.5, 2], [3, 4]], dtype=int)",
            "'dtype=int' is code",
        ),
        (
            r"\begin{pmatrix} & 1 \\ -2 & -3\end{pmatrix}",
            "row 1, column 1: the entry is empty",
        ),
        (
            r"\begin{array}{ccc} & 1/2 & 1/2 \\ 1 & 0 & 0 \\ 0 & 1 & 0\end{array}",
            "row 1, column 1: the entry is empty",
        ),
        ("{{1, <<5>>, 2}, <<6>>}", "left out at '<<5>>'"),
        (
            "# name: A\n# type: sparse matrix\n1 1 -1\n1 2 1\n2 2 -2\n",
            "shows a sparse matrix",
        ),
        (
            "A =\n\n   (1,1)    1\n   (2,1)    3\n",
            "shows a sparse matrix",
        ),
        (
            "<Compressed Sparse Row sparse array>\n  Coords\tValues\n  (0, 1)\t2\n  (1, 0)\t3\n",
            "shows a sparse matrix",
        ),
        ("```\n1\n```\n```\n2\n```\n", "second fenced block"),
    ];
    for (text, words) in cases {
        let message = load(text).expect_err(text).to_string();
        assert!(message.contains(words), "{text:?}: {message}");
    }
}

#[test]
fn deep_nesting_is_refused() {
    let depth = 32_000;
    let fractions = r"\frac{".repeat(depth) + &"}{2}".repeat(depth);
    let texts = [
        "[".repeat(depth),
        "array(".repeat(depth) + "[1]" + &")".repeat(depth),
        format!(r"\begin{{matrix}}{fractions}\end{{matrix}}"),
    ];
    for text in texts {
        assert_refused(load(&text), "nesting of brackets is past the limit");
    }
}

#[test]
fn any_damaged_text_is_read_or_refused() {
    let others = [
        ",a,b\na,-p,p\nb,1 - q,q - 1\n",
        "from,to,rate\nup,down,2*fail\ndown,up,fix/2 + 1\n",
        "%%MatrixMarket matrix coordinate real hermitian\n2 2 2\n1 1 1\n2 1 2\n",
    ];
    let pieces = [
        "[", "]", "{", "}", "(", ")", ",", ";", " ", "\n", "&", "\\", "\\\\", "\\frac", "^", "_",
        "-", "*", "/", "=", "\"", "'", "%", "...", "```", "0", "a", "é", "×", "⎡", "c(", "[,1]",
        "1e308",
    ];

    let mut accepted = 0;
    for text in mutants(
        &[&NUMERIC[..], &SYMBOLIC, &others].concat(),
        &pieces,
        20_000,
    ) {
        let outcome = formats::load_user_matrix_from(text.as_bytes(), &ReadOptions::default());
        let (order, labels) = match outcome.map(|reading| reading.content) {
            Ok(UserMatrix::Parametric(matrix)) => (matrix.order(), matrix.labels().map(<[_]>::len)),
            Ok(numbers) => {
                let numbers = numbers.into_numbers().unwrap();
                (
                    numbers.matrix.order(),
                    numbers.labels.map(|labels| labels.len()),
                )
            }
            Err(Error::Input(_) | Error::Limit(_)) => continue,
            Err(error) => panic!("{text:?}: {error}"),
        };
        assert!(labels.is_none_or(|count| count == order), "{text:?}");
        accepted += 1;
    }
    assert!(accepted > 2000, "{accepted}");
}
