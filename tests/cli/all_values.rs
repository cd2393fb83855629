//! Answers for all values of a parameter, as the command gives them.

use std::fs;

use crate::Folder;

fn with_file(text: &str) -> Folder {
    let folder = Folder::new();
    fs::write(folder.path("a.csv"), text).unwrap();
    folder
}

fn cycle(rate: &str) -> Folder {
    with_file(&format!("from,to,rate\nA,B,1\nB,C,2\nC,A,{rate}\n"))
}

#[test]
fn the_command_a_sweep_and_the_report_list_the_same_points() {
    let folder = cycle("r");
    let alone = folder.json("exceptional --matrix a.csv");
    assert_eq!(alone["points"][1]["value"], 5.82842712474619);

    let swept = folder.json("sweep --matrix a.csv --vary r=0:8:5 --diagonalizable");
    assert_eq!(swept["exceptional_points"], alone["points"]);
    let report = folder.json("report --matrix a.csv --set r=1");
    assert_eq!(report["exceptional"][0]["points"], alone["points"]);

    let verdict = "Diagonalizable for all r ≥ 0 but 0.171572875254 and 5.82842712475.";
    assert_eq!(
        folder.text("exceptional --matrix a.csv").lines().last(),
        Some(verdict)
    );
    assert!(
        fs::read_to_string(folder.path("output/report.html"))
            .unwrap()
            .contains(verdict)
    );

    folder.text("exceptional --matrix a.csv -o points.tex");
    let printed = folder.read("points.tex");
    assert!(printed.contains("r & what happens & diagonalizable & distinct & degree"));
    assert!(printed.contains("${5.82842712475}$ & Jordan block & no & $2$ & $3$"));

    folder.text("exceptional --matrix a.csv -o points.csv");
    let table = fs::read_to_string(folder.path("points.csv")).unwrap();
    assert!(
        table
            .lines()
            .nth(2)
            .unwrap()
            .starts_with("5.82842712474619,"),
        "{table}"
    );
}

#[test]
fn a_sweep_of_two_axes_says_what_its_grid_may_miss() {
    let folder = cycle("r*s");
    let output = folder
        .command("sweep --matrix a.csv --vary r=1:2:2 --vary s=1:2:2 --diagonalizable")
        .output()
        .unwrap();
    assert!(String::from_utf8_lossy(&output.stderr).contains("can step over"));
}

#[test]
fn a_rate_that_is_no_polynomial_is_searched() {
    let folder = cycle("exp(r)");
    let found = folder.json("exceptional --matrix a.csv --vary r=0:3");
    let point = &found["points"][0];
    let miss = point["value"].as_f64().unwrap() - (3.0 + 8_f64.sqrt()).ln();
    assert!(miss.abs() <= point["error"].as_f64().unwrap() && found["complete"] == false);
    folder.fails("exceptional --matrix a.csv", 2, "--vary r=START:STOP");

    // Two eigenvalues change places through the pole, and do not meet there.
    let through_pole =
        with_file("1/t,1\n0,0\n").json("exceptional --matrix a.csv --labels no --vary t=-1:2");
    assert_eq!(through_pole["points"], serde_json::json!([]));
}

#[test]
fn a_rate_that_is_tied_to_the_varied_one_moves_with_it() {
    let found = Folder::new().json("exceptional -n 4 --set x2=1-x1 --vary x1=0:1");
    let exact: Vec<_> = found["points"]
        .as_array()
        .unwrap()
        .iter()
        .map(|point| &point["exact"])
        .collect();
    assert_eq!(exact, ["0", "1"]);
}

#[test]
fn a_polynomial_goes_to_latex_and_a_complex_basis_to_csv() {
    let folder = cycle("r");
    folder.text("spectrum --matrix a.csv --polynomial --symbolic -o p.tex");
    let latex = fs::read_to_string(folder.path("p.tex"))
        .unwrap()
        .replace('\n', " ");
    assert!(latex.contains("z(z^{2} + (3 + r)z + 2 + 3r)"), "{latex}");
    folder.fails("jordan --matrix a.csv", 2, "--symbolic");

    let folder = with_file("0,-1\n1,0\n");
    assert!(
        folder
            .text("jordan --matrix a.csv --vectors")
            .contains("no columns without --complete")
    );
    folder.text("jordan --matrix a.csv --vectors --complete -o p.csv");
    let basis = fs::read_to_string(folder.path("p.csv")).unwrap();
    assert_eq!(basis.matches('j').count(), 2, "{basis}");
    folder.fails(
        "jordan --matrix a.csv --vectors --complete --exact -o q.csv",
        2,
        "no fractions",
    );
}

#[test]
fn tables_of_formulas_count_the_eigenvalues_that_are_not_linear() {
    let folder = Folder::new();
    folder.write("a.csv", "from,to,rate\n1,2,1\n2,3,2\n3,1,r\n");
    folder.text("spectrum --symbolic --matrix a.csv -o s.tex");
    assert!(folder.read("s.tex").contains("others, not linear & $2$"));
    folder.text("jordan --symbolic --matrix a.csv -o j.csv");
    assert!(folder.read("j.csv").ends_with("each of 2 others,1,1,1\n"));
}
