//! Input files through the command: labels, notes, what was left out, and standard input.

use serde_json::json;

use crate::Folder;

fn messages(folder: &Folder, arguments: &str) -> String {
    let output = folder.command(arguments).output().unwrap();
    assert!(output.status.success(), "{arguments}");
    String::from_utf8(output.stderr).unwrap()
}

#[test]
fn what_is_left_out_is_among_the_inputs() {
    let folder = Folder::new();
    folder.write("m.csv", ",off,on\non,1,-1\noff,-2,2\n");
    folder.write("r.csv", "name,value\nrate 0,3\nrate 1,5\nrate 2,7\n");

    let answer = folder.json("matrix --matrix m.csv");
    assert_eq!(answer["rows"], json!([[-1.0, 1.0], [2.0, -2.0]]));
    assert_eq!(
        answer["inputs"]["skipped"],
        json!([
            {"kind": "header", "line": 1, "column": null, "cells": 2, "text": "off, on"},
            {"kind": "labels", "line": 2, "column": 1, "cells": 2, "text": "on, off"},
        ])
    );

    let answer = folder.json("spectrum --rates-file r.csv");
    assert_eq!(answer["gap"], 8.0);
    assert_eq!(
        answer["inputs"]["skipped"][1]["text"],
        "rate 0, rate 1, rate 2"
    );
}

#[test]
fn close_calls_are_printed_once() {
    let folder = Folder::new();
    folder.write("m.csv", "0,1,2\n1,2,3\n4,5,6\n");
    folder.write("r.csv", "about 3\n1\n2\n");

    assert!(messages(&folder, "matrix --matrix m.csv").contains("note: m.csv: line 1"));
    assert_eq!(messages(&folder, "matrix --matrix m.csv --labels no"), "");
    for command in ["spectrum", "matrix", "stationary"] {
        let printed = messages(&folder, &format!("{command} --rates-file r.csv"));
        assert_eq!(
            printed.matches("note: r.csv: line 1: 'about 3'").count(),
            1,
            "{command}"
        );
    }
}

#[test]
fn labels_settles_an_ambiguous_table() {
    let folder = Folder::new();
    folder.write("m.csv", "0,5,7\n5,-1,1\n7,2,-2\n");

    assert_eq!(folder.json("matrix --matrix m.csv")["inputs"]["order"], 3);
    assert_eq!(
        folder.json("matrix --matrix m.csv --labels yes")["inputs"]["order"],
        2
    );
    folder.fails("matrix -n 3 --labels yes", 2, "--labels");
}

#[cfg(unix)]
#[test]
fn a_matrix_may_come_from_standard_input() {
    let folder = Folder::new();
    let output =
        folder.shell(r"printf 'from,to,rate\na,b,1\nb,a,2\n' | $HGB matrix --matrix - --json");
    let answer: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(answer["rows"], json!([[-1.0, 2.0], [1.0, -2.0]]));

    let output = folder.shell("$HGB matrix --matrix - < /dev/null");
    crate::assert_failure(&output, 2, "standard input: the file is empty");
}

#[test]
fn a_label_that_the_font_lacks_gets_a_warning_where_it_cannot_show() {
    let folder = Folder::new();
    folder.write("m.csv", "from,to,rate\n晴,a\x1bb,1\na\x1bb,晴,2\n");
    let drawing =
        |name: &str| messages(&folder, &format!("stationary --matrix m.csv --plot {name}"));

    for name in ["law.png", "law.pdf"] {
        assert!(drawing(name).contains("warning: the figure's font lacks the characters '晴'"));
    }
    assert_eq!(drawing("law.svg"), "");
    assert!(folder.read("law.svg").contains("a\u{fffd}b"));
}

#[test]
fn a_normalized_table_runs_in_the_direction_in_which_it_was_divided() {
    // Its rows and its columns both sum to 4, so only the option tells which way it turns.
    let folder = Folder::new();
    folder.write("m.csv", "1,3,0\n0,1,3\n3,0,1\n");
    folder.fails("stationary --matrix m.csv", 2, "give --normalize");

    for (option, lines) in [("", "rows"), ("--by columns", "columns")] {
        let answer = folder.json(&format!("mixing --matrix m.csv --normalize {option}"));
        assert_eq!(answer["inputs"]["normalize"], lines);
    }
    folder.fails("spectrum --matrix m.csv --sheet A", 2, "leave --sheet out");
}

#[test]
fn points_may_stand_beside_any_quantity_of_a_sweep() {
    let hgb = Folder::new();
    hgb.write("p.csv", "x0,mixing_time,front_speed\n2,0.5,1\n");
    assert_eq!(
        hgb.json("sweep -n 3 --points p.csv")["points"][0]["gap"],
        3.0
    );
}
