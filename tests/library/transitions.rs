//! The `.tra` files of PRISM and Storm.

use hilbert_galton::Result;
use hilbert_galton::formats::{self, ReadOptions, Reading};
use hilbert_galton::matrix::LabelledMatrix;

use crate::{assert_refused, of_rows};

fn from_stream(text: &str) -> Result<Reading<LabelledMatrix>> {
    formats::load_matrix_from(text.as_bytes(), &ReadOptions::default())
}

fn from_file(text: &str) -> Result<Reading<LabelledMatrix>> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("model.tra");
    std::fs::write(&path, text).unwrap();
    formats::load_matrix(path, &ReadOptions::default())
}

#[test]
fn each_export_is_the_same_chain_by_columns() {
    const MOVES: &str = "0 1 0.25 fail\n0 0 0.5\n0 1 1/4 wear\n1 0 1\n";
    let transition = of_rows([[0.5, 1.0], [0.5, 0.0]], 1.0);
    let generator = of_rows([[-0.5, 1.0], [0.5, -1.0]], 1.0);
    let cases = [
        ("# Transitions (DTMC)\n2 4\n", &transition, 0),
        ("# Transitions (CTMC)\r\n2 4\r\n", &generator, 0),
        ("dtmc\n", &transition, 0),
        ("ctmc\n", &generator, 0),
        ("ctmc\n2 4\n", &generator, 0),
        ("2 4\n", &transition, 1),
    ];
    for (preamble, expected, notes) in cases {
        let text = format!("{preamble}{MOVES}");
        for reading in [from_file(&text), from_stream(&text)] {
            let reading = reading.unwrap_or_else(|error| panic!("{text}: {error}"));
            assert_eq!(&reading.content.matrix, expected, "{text}");
            assert_eq!(reading.content.labels.unwrap(), ["0", "1"]);
            assert_eq!(reading.notes.len(), notes, "{text}");
        }
    }
}

#[test]
fn moves_that_do_not_sum_to_one_are_rates_and_a_state_may_have_none() {
    let reading = from_file("3 2\n0 1 1\n1 0 1\n").unwrap();
    let rows = [[-1.0, 1.0, 0.0], [1.0, -1.0, 0.0], [0.0; 3]];
    assert_eq!(reading.content.matrix, of_rows(rows, 1.0));
    assert!(reading.notes[0].contains("taken for rates"));
}

#[test]
fn what_is_no_whole_chain_is_refused() {
    let cases = [
        (
            "# Transitions (MDP)\n2 2 2\n0 0 1 1\n1 0 0 1\n",
            "decision process (MDP)",
        ),
        ("mdp\n0 0 1 1\n1 0 0 1\n", "decision process (MDP)"),
        ("2 2 2\n0 0 1 1\n1 0 0 1\n", "decision process (MDP)"),
        ("# Transitions (IDTMC)\n1 1\n0 0 [1,1]\n", "'IDTMC'"),
        ("2 3\n0 1 1\n1 0 1\n", "announces 3 moves, and holds 2"),
        ("2 2\n1 2 1\n2 1 1\n", "line 2: the state 2 is not below 2"),
        ("ctmc\n0 1 -1\n", "line 2, column 3: '-1' is negative"),
        ("dtmc\n0 1 1\n0 1\n", "line 3: '0 1' is no move"),
        ("99999999999 0\n", "limit"),
        ("dtmc\n", "empty"),
    ];
    for (text, words) in cases {
        assert_refused(from_file(text), words);
    }
}

#[test]
fn a_table_may_have_the_kind_of_its_chain_as_a_title() {
    let table = from_stream("DTMC\n0.5 0.5\n1 0\n").unwrap();
    assert_eq!(table.content.matrix, of_rows([[0.5, 0.5], [1.0, 0.0]], 1.0));
    assert_refused(from_stream("dtmc\n0 1 0\n0 0 1\n1 0 0\n"), "two ways");
}
