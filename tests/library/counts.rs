//! Percent, and counts of transitions.

use hilbert_galton::formats;

use crate::{assert_refused, of_rows};

#[test]
fn a_cell_in_percent_is_an_exact_hundredth() {
    let texts = [
        "87.5%,12.5%\n0.7%,99.3%\n",
        ";a;b\na;87,5 %;12,5\u{a0}%\nb;0,7 %;99,3 %\n",
        "87 1/2%,1/8\n7e-1%,0.993\n",
        "Title\n87.5% 12.5%\n0.7% 99.3%\n",
        "| | a | b |\n|-|-|-|\n| a | 87.5% | 12.5% |\n| b | 0.7% | 99.3% |\n",
        r"\begin{pmatrix} 87.5\% & 12.5\,\% \\ 0.7\% & 99.3\% \end{pmatrix}",
        "from,to,probability\na,a,87.5%\nb,a,12.5%\na,b,0.7%\nb,b,99.3%\n",
    ];
    for text in texts {
        let matrix = formats::parse_matrix(text.as_bytes())
            .unwrap_or_else(|error| panic!("{text}: {error}"));
        assert_eq!(
            matrix,
            of_rows([[0.875, 0.125], [0.007, 0.993]], 1.0),
            "{text}"
        );
        let (_, _, small) = matrix.exact_entries().nth(1).unwrap();
        assert_eq!(small.to_string(), "7/1000");
    }
    assert_refused(formats::parse_matrix(b"1,2\n3,4%%\n"), "'4%%'");
}
