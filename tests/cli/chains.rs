//! A chain from a file, through every command that takes one.

use crate::Folder;

const REPAIR: &str = include_str!("../../examples/repair.csv");

#[test]
fn the_boards_formulas_are_the_same_by_deflation_and_by_the_staircase() {
    let folder = Folder::new();
    for set in [
        "",
        "--set x2=0",
        "--set x1=0 --set x3=1/2",
        "--set x0=0 --set x1=0",
    ] {
        let formulas = |command: &str, method: &str| {
            let answer = folder.json(&format!("{command} --symbolic -n 6 {set}"));
            assert_eq!(answer["method"], method);
            let listed = answer["eigenvalues"].as_array().unwrap().iter();
            listed
                .map(|own| format!("{} {}", own["expression"], own["multiplicity"]))
                .collect::<Vec<_>>()
        };
        assert_eq!(
            formulas("spectrum", "deflation"),
            formulas("jordan", "sparse")
        );
    }
}

#[test]
fn an_exported_board_has_the_boards_answers() {
    let folder = Folder::new();
    folder.text("matrix -n 4 --symbolic -o m.csv");
    let formulas = folder.json("spectrum --symbolic --matrix m.csv");
    assert_eq!(
        formulas["eigenvalues"],
        folder.json("spectrum --symbolic -n 4")["eigenvalues"]
    );

    let set = "--set x0=2 --set x_1=3 --set x2=5";
    let of_file = folder.json(&format!(
        "stationary --matrix m.csv {set} --set x3=7 --state 2,2 --exact"
    ));
    let of_board = folder.json("stationary --rates 2,3,5,7 --state 2,2 --exact");
    assert_eq!(
        of_file["states"][0]["exact"],
        of_board["states"][0]["exact"]
    );

    let sweep = folder.json(&format!("sweep --matrix m.csv {set} --vary x3=0:1:3"));
    assert_eq!(sweep["method"], "deflation");
    assert_eq!(sweep["points"][2]["gap"], 5.0);
}

#[test]
fn a_sweep_of_a_transition_matrix_has_its_moduli() {
    let folder = Folder::new();
    folder.write("p.csv", "1 - a,a,0\n0,1 - a,a\na,0,1 - a\n");
    folder.write("points.csv", "a\n0\n0.5\n1\n1.5\n");
    let answer = folder.json("sweep --matrix p.csv --points points.csv");
    let points = &answer["points"];

    assert!(points[0]["period"].is_null());
    assert!((points[1]["second_modulus"].as_f64().unwrap() - 0.5).abs() < 1e-14);
    assert_eq!(points[2]["period"], 3);
    assert!(points[3]["second_modulus"].is_null());
    assert!(
        folder
            .shell("$HGB sweep --matrix p.csv --points points.csv 2>&1 | grep 'no Markov chain'")
            .status
            .success()
    );
}

/// In `f64`, 1 − 0.9 − 0.1 is negative.
#[test]
fn an_entry_that_cancels_is_exactly_zero() {
    let folder = Folder::new();
    folder.write("p.csv", "1 - a - b,a,b\n1,0,0\n1,0,0\n");
    let answer = folder.json("sweep --matrix p.csv --vary a=0.9:0.9:1 --vary b=0.1:0.1:1");
    assert_eq!(answer["points"][0]["period"], 2);
}

#[test]
fn formulas_come_with_a_note_on_a_line_that_misses() {
    let folder = Folder::new();
    let notes = |text: &str| {
        folder.write("m.csv", text);
        folder.json("spectrum --symbolic --matrix m.csv")["notes"].clone()
    };

    for (text, words) in [
        (
            "0.5,0.25,0.25\n0.5,0,0.4\n0.25,0.25,0.5\n",
            "row 2 sums to 0.9,",
        ),
        ("1-a,a,0\n0,1-b,a\nb,0,1-b\n", "row 2 sums to 1 + a - b,"),
        ("-a,0,b\na,-b,0\n0,2*b,-b\n", "column 2 sums to b,"),
    ] {
        let note = &notes(text)[0];
        assert_eq!(note["kind"], "nearly_a_chain", "{text}");
        assert!(note["message"].as_str().unwrap().contains(words), "{note}");
    }

    // Three chains, and two matrices that are meant as none.
    for text in [
        REPAIR,
        "0.5,0.5\n1,0\n",
        "1-a,a,0\n0,1-b,b\nb,0,1-b\n",
        "2,a,0\n0,3,b\n0,0,5\n",
        "1,1,0\n0,1,0\n0,0,1\n",
    ] {
        assert!(notes(text).is_null(), "{text}");
    }
}

#[test]
fn mistakes_are_named() {
    let folder = Folder::new();
    folder.write("repair.csv", REPAIR);
    folder.write("miss.csv", "0.5,0.25,0.25\n0.5,0,0.4\n0.25,0.25,0.5\n");
    folder.write("both.csv", "0.5,0.5,0\n0,0.5,0.5\n0.5,0,0.5\n");
    folder.write(
        "stay.csv",
        "from,to,probability\nsun,rain,0.3\nrain,sun,0.4\n",
    );
    folder.write("flip.csv", "0,1\n1,0\n");
    folder.write("clash.csv", "from,to,rate\na,b,gap\nb,a,1\n");

    for (arguments, words) in [
        ("stationary --matrix miss.csv", "row 2 sums to 0.9"),
        ("stationary --matrix stay.csv", "sun"),
        ("stationary --matrix stay.csv", "a move to itself"),
        ("mixing --matrix both.csv", "--by"),
        ("mixing --matrix flip.csv", "period 2"),
        ("mixing --matrix both.csv --by rows --from 4", "not a state"),
        ("spectrum --matrix repair.csv --set fail=1", "fix"),
        ("spectrum --matrix flip.csv --set a=1", "no parameter"),
        ("sweep --matrix repair.csv --vary fail=0:1:3", "fix"),
        (
            "sweep --matrix repair.csv --set fix=1 --vary fial=0:1:3",
            "it has fail, fix",
        ),
        (
            "sweep --matrix repair.csv --set fix=1 --set fail=1 --vary fail=0:1:3",
            "already",
        ),
        ("sweep --matrix clash.csv --vary gap=0:1:3", "rename"),
        ("spectrum -n 4 --method dense --count 3", "--count"),
    ] {
        folder.fails(arguments, 2, words);
    }
    assert_eq!(
        folder.json("spectrum --matrix miss.csv")["notes"][0]["kind"],
        "nearly_a_chain"
    );
    assert_eq!(
        folder.json("mixing --matrix both.csv --by rows")["mixing_time"],
        2.0
    );
    folder.fails(
        "spectrum -n 9 --method krylov",
        1,
        "--method deflation is exact",
    );
}

#[cfg(unix)]
#[test]
fn resuming_notices_a_changed_matrix() {
    let folder = Folder::new();
    folder.write("repair.csv", REPAIR);
    let sweep = "sweep --matrix repair.csv --set fix=1 --vary fail=0:2:3000 --resume -o";
    folder.text(&format!("{sweep} whole.csv"));
    assert!(
        !folder
            .shell(&format!("ulimit -f 40; $HGB {sweep} cut.csv"))
            .status
            .success()
    );

    folder.write("repair.csv", REPAIR.replace("2*fix", "3*fix"));
    folder.fails(&format!("{sweep} cut.csv"), 2, "the matrix has changed");
    folder.write("repair.csv", REPAIR);
    folder.text(&format!("{sweep} cut.csv"));
    assert_eq!(folder.read("cut.csv"), folder.read("whole.csv"));
}

#[test]
fn labels_stay_text_in_every_output() {
    let folder = Folder::new();
    folder.write("a.csv", "from,to,rate\n<b>&,=50%,k_on\n=50%,<b>&,1\n");
    let source = "--matrix a.csv --set k_on=2";
    for output in [
        "stationary -o law.csv",
        "stationary -o law.tex",
        "matrix -o m.csv",
        "report -o out",
    ] {
        folder.text(&format!("{output} {source}"));
    }

    assert!(folder.read("law.csv").contains("'=50%") && folder.read("m.csv").contains("'=50%"));
    assert!(folder.read("law.tex").contains("=50\\%"));
    for name in ["out/report.html", "out/stationary.svg"] {
        let text = folder.read(name);
        assert!(
            text.contains("&lt;b&gt;&amp;") && !text.contains("<b>"),
            "{name}"
        );
    }
    assert!(folder.read("out/gap.svg").contains("k_on"));
}

#[test]
fn a_report_has_the_sections_that_apply() {
    let folder = Folder::new();
    folder.write("repair.csv", REPAIR);
    folder.write("plain.csv", "3,1\n-1,1\n");

    let chain = folder.json("report --matrix repair.csv --set fail=1/4 --set fix=3");
    assert_eq!(
        chain["formulas"]["eigenvalues"][2]["expression"],
        "-2*fail - 2*fix"
    );
    assert_eq!(chain["spectrum"]["gap"], 3.25);
    assert_eq!(chain["figures"].as_array().unwrap().len(), 4);

    let plain = folder.json("report --matrix plain.csv");
    assert_eq!(plain["jordan"]["diagonalizable"], false);
    assert_eq!(plain["left_out"].as_array().unwrap().len(), 4);

    let bins = folder.json("report --model infinite-bin -n 7");
    assert_eq!(bins["jordan"]["largest_block"], 12);
    assert_eq!(bins["left_out"], serde_json::json!([]));
}

#[test]
fn the_symbolic_law_is_the_papers_example() {
    let answer = Folder::new().json("stationary -n 3 --symbolic");
    assert_eq!(answer["states"][3]["expression"], "x1**2/((x0 + x1)**2)");
}

#[test]
fn thirds_to_three_places_are_a_chain() {
    let folder = Folder::new();
    folder.write("p.csv", "0.333,0.333,0.333\n0.5,0.25,0.25\n0.1,0.2,0.7\n");
    assert_eq!(
        folder.json("stationary --matrix p.csv")["notes"][0]["kind"],
        "rounded_chain"
    );
}

#[test]
fn two_states_with_thirds_get_no_warning() {
    let folder = Folder::new();
    folder.write("p.csv", "2/3,1/3\n1/2,1/2\n");
    let answer = folder.json("spectrum --matrix p.csv");
    let error = answer["evidence"]["gap_error"].as_f64().unwrap();
    assert!((answer["second_modulus"].as_f64().unwrap() - 1.0 / 6.0).abs() <= error);
    assert!(error < 1e-12 && answer["warnings"].is_null());
}

#[test]
fn the_mixing_of_a_report_has_its_exact_gap() {
    // The eigenvalue −2 has a block of size 4 in M_5, which the dense solver splits. Shuffled, M_5 does not deflate.
    let folder = Folder::new();
    folder.json("matrix -n 5 -o m.csv");
    let text = String::from_utf8(folder.shell("cat m.csv").stdout).unwrap();
    let mut lines: Vec<&str> = text.lines().collect();
    lines.swap(1, 4);
    folder.write("m.csv", lines.join("\n"));

    assert_eq!(folder.json("mixing --matrix m.csv")["gap"], 2.0);
    assert_eq!(folder.json("report --matrix m.csv")["mixing"]["gap"], 2.0);
}

#[test]
fn an_absorbing_chain_has_its_modes_and_its_hitting_times() {
    let folder = Folder::new();
    folder.write("stages.csv", "from,to,rate\na,b,2\nb,c,4\n");

    let spectrum = folder.json("spectrum --matrix stages.csv --modes 2 -o modes.csv");
    assert_eq!(spectrum["decay_rate"], 2.0);
    assert_eq!(spectrum["modes"][1]["timescale"], 0.5);
    assert!(
        folder
            .read("modes.csv")
            .starts_with("state,right_1,left_1,right_2,left_2\na,")
    );

    let hitting = folder.json("hitting --matrix stages.csv --exact -o times.csv");
    assert_eq!(hitting["states"][0]["exact_mean_time"], "3/4");
    assert!(
        folder
            .read("times.csv")
            .starts_with("state,probability_1,mean_time,exact_")
    );
    folder.fails("hitting --matrix stages.csv --to d", 2, "not a state");
    folder.fails("spectrum --matrix stages.csv --modes 0", 2, "ask for 1 to");
}

#[test]
fn a_sweep_has_the_mixing_time_and_the_gap_of_the_single_question() {
    let folder = Folder::new();
    folder.write("repair.csv", REPAIR);
    let chain = "--matrix repair.csv --set fix=3 --from down --epsilon 0.1";
    let alone = folder.json(&format!("mixing {chain} --set fail=2"));
    let swept = folder.json(&format!("sweep {chain} --vary fail=1:2:2 --mixing-time"));
    assert_eq!(swept["points"][1]["mixing_time"], alone["mixing_time"]);
    folder.fails(
        &format!("sweep {chain} --vary fail=1:2:2"),
        2,
        "--mixing-time",
    );

    let links = (1..300).map(|k| format!("{},{k},up\n{k},{},1\n", k - 1, k - 1));
    folder.write(
        "queue.csv",
        format!("from,to,rate\n{}", links.collect::<String>()),
    );
    let swept = folder.json("sweep --matrix queue.csv --vary up=0.25:1:2");
    let gap = 1.25 - (std::f64::consts::PI / 300.0).cos();
    assert_eq!(swept["method"], "dense");
    assert_eq!(swept["points"][0]["method"], "krylov");
    assert!((swept["points"][0]["gap"].as_f64().unwrap() - gap).abs() < 1e-13);
}

#[test]
fn mixing_says_when_a_rounded_row_slows_all_others() {
    let hgb = Folder::new();
    hgb.write(
        "p.csv",
        "from,to,probability\na,b,0.501\na,c,0.5\nb,a,0.2\nb,b,0.8\nc,a,0.333\nc,c,0.667\n",
    );
    let notes = hgb.json("mixing --matrix p.csv")["notes"].to_string();
    assert!(
        notes.contains("all states were divided by 1.001"),
        "{notes}"
    );
}
