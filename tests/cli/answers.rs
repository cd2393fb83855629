//! What each command prints, and the JSON keys that scripts rely on.

use serde_json::{Value, json};

use crate::Folder;

/// `text` with single spaces, so that the widths of columns do not matter.
fn words(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// What a command writes to stderr, without its progress.
fn warnings(arguments: &str) -> String {
    let hgb = Folder::new();
    let output = hgb
        .command(&format!("{arguments} --quiet"))
        .output()
        .unwrap();
    String::from_utf8(output.stderr).unwrap()
}

#[test]
fn matrix_shows_small_ones_and_sums_up_large_ones() {
    let hgb = Folder::new();
    let small = words(&hgb.text("matrix -n 3 --symbolic"));
    assert!(small.contains("(1,2) x_2 -x_0-x_1 x_0 x_0"));

    let large = hgb.text("matrix -n 12");
    assert!(large.contains("-o m.mtx"));

    let answer = hgb.json("matrix --rates 1,2");
    assert_eq!(answer["states"], json!([[1, 1], [2]]));
    assert_eq!(answer["rows"], json!([[-2.0, 1.0], [2.0, -1.0]]));
}

#[test]
fn blocks_rules_off_the_four_blocks() {
    let hgb = Folder::new();
    let text = words(&hgb.text("blocks -n 2 --symbolic"));
    assert!(text.contains("f(1) -x_0-x_1 | -x_0+x_1"));

    let answer = hgb.json("blocks -n 9");
    assert_eq!(answer["block_triangular"], true);
    for key in ["a3_norm", "a1_off_diagonal_norm", "a4_error"] {
        assert_eq!(answer[key], 0.0, "{key}");
    }
}

#[test]
fn spectrum_names_its_eigenvalues_and_its_method() {
    let hgb = Folder::new();
    let text = words(&hgb.text("spectrum -n 4 --rates harmonic"));
    assert!(text.contains("-y_2 -1.83333333333 -11/6 3"));

    let answer = hgb.json("spectrum --rates 1,1/2,0 --set x2=1/2");
    let second =
        json!({"re": -1.5, "im": 0.0, "multiplicity": 2, "exact": "-3/2", "names": ["-y_1"]});
    assert_eq!(answer["method"], "deflation");
    assert_eq!(answer["eigenvalues"][1], second);
    assert_eq!(answer["gap"], json!(1.5));
    assert_eq!(answer["normalized_gap"], json!(0.75));

    let largest = hgb.json("spectrum -n 64 --method formula");
    assert_eq!(
        largest["eigenvalues"][32]["multiplicity"],
        916_312_070_471_295_267u64
    );

    let infinite_bin = hgb.json("spectrum -n 3 --model infinite-bin");
    assert_eq!(infinite_bin["method"], "dense");
}

#[test]
fn the_dense_solver_warns_only_where_it_cannot_be_trusted() {
    assert!(warnings("spectrum -n 7 --method dense").contains("ill-conditioned"));
    assert!(!warnings("spectrum -n 2 --method dense").contains("ill-conditioned"));
}

#[test]
fn a_dense_sweep_warns_of_what_it_reports() {
    let infinite_bin = "sweep -n 6 --model infinite-bin --set x1=1.3 --vary x0=0.7:0.7:1";
    assert_eq!(warnings(infinite_bin), "");
    assert_eq!(warnings(&format!("{infinite_bin} --eigenvalues")), "");
    let exact = Folder::new().json(&format!("{infinite_bin} --eigenvalues"));
    assert_eq!(exact["points"][0]["method"], "modular");
    assert!(
        warnings(&format!("{infinite_bin} --eigenvalues --method dense"))
            .contains("ill-conditioned")
    );

    let defective_gap = "sweep -n 6 --method dense --vary x0=1:2:2";
    assert!(warnings(defective_gap).contains("'gap_error'"));

    let badly_scaled = "sweep -n 3 --method dense --vary x2=1e20:1e20:1 --diagonalizable";
    assert!(warnings(badly_scaled).contains("nearby matrix"));
}

#[test]
fn jordan_gives_blocks_a_verdict_and_its_proofs() {
    let hgb = Folder::new();
    let text = hgb.text("jordan -n 4 --witness");
    assert!(text.contains("t (t + y_1)^3 (t + y_2)^2 (t + y_3)"));
    assert!(text.contains("M is not diagonalizable"));

    let answer = hgb.json("jordan -n 4 --chain 1");
    let blocks = json!([{"size": 2, "count": 1}, {"size": 1, "count": 1}]);
    assert_eq!(answer["eigenvalues"][2]["blocks"], blocks);
    assert_eq!(answer["diagonalizable"], false);
    assert_eq!(answer["chain"]["length"], 3);

    assert_eq!(hgb.json("jordan --rates 1,0,1")["diagonalizable"], true);

    let well_scaled = hgb.json("jordan -n 5 --method staircase");
    assert_eq!(well_scaled["agrees_with_exact"], true);

    let nearly_merged = hgb.json("jordan --rates 1,1,1e-6 --method staircase");
    assert_eq!(nearly_merged["agrees_with_exact"], false);
}

#[test]
fn a_file_takes_the_first_method_that_applies() {
    let hgb = Folder::new();
    hgb.text("matrix -n 10 --rates harmonic -o m.mtx");
    let answer = hgb.json("spectrum --matrix m.mtx");
    assert_eq!(answer["method"], "deflation");
    assert_eq!(answer["normalized_gap"], Value::Null);

    hgb.write("a.csv", "2,1,0\n0,2,0\n0,0,5\n");
    assert_eq!(hgb.json("spectrum --matrix a.csv")["method"], "dense");

    let jordan = hgb.json("jordan --matrix a.csv");
    assert_eq!(
        jordan["eigenvalues"][1]["blocks"],
        json!([{"size": 2, "count": 1}])
    );

    let pseudospectrum = hgb.json("pseudospectrum --matrix a.csv --re 5.5:6:2 --im 0:0:1");
    let sigma = pseudospectrum["sigma_min"][0][0].as_f64().unwrap();
    assert!((sigma - 0.5).abs() < 0.005);

    hgb.fails(
        "spectrum --matrix a.csv --method deflation",
        1,
        "does not apply",
    );
}

#[test]
fn sweep_streams_the_same_points_to_every_format() {
    let hgb = Folder::new();
    let sweep = "sweep --vary n=2:3 --vary x0=0:1:2 --set x1=3";
    let last =
        json!({"n": 3, "x0": 1.0, "gap": 4.0, "normalized_gap": 0.8, "relaxation_time": 0.25});
    assert_eq!(hgb.json(sweep)["points"][3], last);
    for name in ["s.csv", "s.json", "s.npy"] {
        assert_eq!(hgb.json(&format!("{sweep} -o {name}"))["points"][3], last);
    }

    let csv = hgb.read("s.csv");
    assert!(csv.starts_with("n,x0,gap,normalized_gap,relaxation_time\n"));
    assert!(csv.ends_with("\n3,1.0,4.0,0.8,0.25\n"));

    let json: Value = serde_json::from_str(&hgb.read("s.json")).unwrap();
    assert_eq!(json["points"][3], last);

    let npy = std::fs::read(hgb.path("s.npy")).unwrap();
    let last_row = [3.0, 1.0, 4.0, 0.8, 0.25].map(f64::to_le_bytes);
    assert!(npy.ends_with(last_row.as_flattened()));
}

#[test]
fn stationary_answers_for_each_process() {
    let hgb = Folder::new();
    let balls = hgb.json("stationary --rates 2,3,5,7,11 --state 2,3 --exact");
    let expected = json!({"state": [2, 3], "probability": 0.1776, "exact": "111/625"});
    assert_eq!(balls["states"][0], expected);

    let bins = hgb.json("stationary --process bins --state 2 --exact");
    assert_eq!(bins["states"][0]["exact"], "1/8");

    let arrays = hgb.json("stationary --process arrays --state 0;0,0 --exact");
    assert_eq!(arrays["states"][0]["exact"], "1/6");

    assert!(hgb.text("stationary -n 12").contains("likeliest"));
}

#[test]
fn couple_answers_for_given_and_for_random_moves() {
    let hgb = Folder::new();
    assert_eq!(hgb.json("couple -n 3 --moves 1,2,0,1")["coupling_time"], 3);
    assert_eq!(
        hgb.json("couple -n 3 --moves 2")["coupling_time"],
        Value::Null
    );
    assert_eq!(hgb.json("couple --rates 1,3")["mean_time"], 0.25);
}

#[test]
fn samples_and_paths_end_in_an_absorbing_state() {
    let hgb = Folder::new();
    let without_shifts = hgb.json("sample --rates 0,1,1 --count 2");
    assert_eq!(without_shifts["samples"], json!([[3], [3]]));

    let only_shifts = hgb.json("simulate --rates 1,0,0 --time 50");
    assert_eq!(only_shifts["final_state"], json!([1, 1, 1]));
}

#[test]
fn mixing_finds_the_time_of_two_states() {
    let answer = Folder::new().json("mixing -n 2");
    let time = answer["mixing_time"].as_f64().unwrap();
    assert!(
        (time - 2f64.ln() / 2.0).abs() < 1e-9,
        "the distance is exp(-2t)/2"
    );
}

#[test]
fn verify_passes() {
    assert_eq!(Folder::new().json("verify -n 4")["passed"], true);
}

#[test]
fn every_command_has_an_example_that_runs() {
    let hgb = Folder::new();
    let help = hgb.text("--help");
    let listed = help
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .take_while(|line| !line.is_empty());
    let commands: Vec<&str> = listed
        .filter_map(|line| line[2..].split(' ').next())
        .filter(|&name| !["", "help"].contains(&name))
        .collect();
    assert_eq!(commands.len(), 17);

    for command in commands {
        let help = hgb.text(&format!("{command} --help"));
        let examples: Vec<&str> = help
            .lines()
            .filter_map(|line| line.strip_prefix("  hgb "))
            .collect();
        assert!(!examples.is_empty(), "{command}");

        for example in examples {
            let without_redirection = example.split('>').next().unwrap();
            let quick = without_redirection.replace("-n 20", "-n 6");
            assert!(!hgb.text(&quick).is_empty(), "{example}");
        }
    }
}

#[test]
fn the_moves_of_a_state_are_its_column() {
    let folder = Folder::new();
    let matrix = folder.json("matrix --rates 2,3,5,7");
    let states = matrix["states"].as_array().unwrap();
    for (column, state) in states.iter().enumerate() {
        let from = state.to_string().replace(['[', ']'], "");
        let mut entries = vec![0.0; states.len()];
        for found in
            folder.json(&format!("moves --rates 2,3,5,7 --from {from} --plot m.svg"))["moves"]
                .as_array()
                .unwrap()
        {
            let rate: f64 = found["rate"].as_str().unwrap().parse().unwrap();
            entries[states
                .iter()
                .position(|state| *state == found["to"])
                .unwrap()] += rate;
            entries[column] -= rate;
        }
        for (row, entry) in entries.into_iter().enumerate() {
            assert_eq!(matrix["rows"][row][column], entry);
        }
    }
}
