//! Percent, and counts of transitions.

use hilbert_galton::analysis::{self, MatrixSpec, StationaryOptions};
use hilbert_galton::formats::{self, ReadOptions};
use hilbert_galton::matrix::Direction;
use hilbert_galton::{Matrix, Result};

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

fn normalized(text: &str, by: Option<Direction>) -> Result<Matrix> {
    let mut options = ReadOptions::default();
    options.normalize = true;
    options.by = by;
    Ok(formats::load_matrix_from(text.as_bytes(), &options)?
        .content
        .matrix)
}

#[test]
fn counts_become_exact_fractions() {
    let fractions = |text, by| -> Vec<String> {
        let matrix = normalized(text, by).unwrap();
        matrix
            .exact_entries()
            .map(|(_, _, entry)| entry.to_string())
            .collect()
    };
    assert_eq!(fractions("1,2\n3,4\n", None), ["1/3", "3/7", "2/3", "4/7"]);
    assert_eq!(
        fractions("1,2\n3,4\n", Some(Direction::Columns)),
        ["1/4", "3/4", "1/3", "2/3"]
    );
    assert_eq!(
        fractions("from,to,count\na,a,1\na,b,2\nb,a,5\n", None),
        ["1/3", "2/3", "1"]
    );
}

#[test]
fn rounded_counts_of_any_size_are_normalized() {
    let text = "1.2345678901234567e308,1.2345678901234567e308\n0,1e-300\n";
    assert_eq!(
        normalized(text, None).unwrap(),
        of_rows([[0.5, 0.5], [0.0, 1.0]], 1.0)
    );
}

#[test]
fn what_is_no_count_is_not_normalized() {
    let cases = [
        ("-1,1\n2,-2\n", "row 1, column 1 holds -1"),
        (
            ",a,b\na,1,2\nb,0,0\n",
            "row 2, with the moves from 'b', sums to 0",
        ),
        ("1,2\n3,2*a\n", "parameters"),
    ];
    for (text, words) in cases {
        assert_refused(normalized(text, None), words);
    }
}

#[test]
fn counts_and_percent_are_told_their_remedy_and_their_own_line() {
    let cases = [
        (
            ",A,B\nA,90,10\nB,30,70\n",
            "row 1, with the moves from 'A', sums to 100",
            "give --normalize",
        ),
        (
            "90,30\n10,70\n",
            "column 1 sums to 100",
            "give --normalize with --by columns",
        ),
        ("12,3\n4,9\n", "row 1 sums to 15", "give --normalize"),
    ];
    for (text, fault, remedy) in cases {
        let reading = formats::load_user_matrix_from(text.as_bytes(), &ReadOptions::default());
        let subject = MatrixSpec::from(reading.unwrap()).subject().unwrap();
        let outcome = analysis::stationary(&subject, &StationaryOptions::default());
        let message = outcome.unwrap_err().to_string();
        assert!(
            message.contains(fault) && message.ends_with(remedy),
            "{message}"
        );
    }
}
