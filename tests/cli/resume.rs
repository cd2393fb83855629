//! Sweeps that are killed, resumed and sharded.

use std::time::Duration;

use serde_json::Value;

use crate::Folder;

/// The sweep that `tests/stored/` holds the first points of.
const STORED: &str = "sweep -n 4 --vary x0=0:3:4 --vary x1=1:2:2 -o s.csv";

pub fn wait_until(condition: impl Fn() -> bool) {
    let waited = (0..60_000).any(|_| {
        std::thread::sleep(Duration::from_millis(2));
        condition()
    });
    assert!(waited, "nothing happened for two minutes");
}

/// Starts `sweep`, and kills it once its `checkpoint` vouches for some points. Killed any sooner,
/// it would leave nothing to resume.
fn kill_under_way(hgb: &Folder, sweep: &str, checkpoint: &str) {
    let saved_points = || {
        let bytes = std::fs::read(hgb.path(checkpoint)).ok()?;
        serde_json::from_slice::<Value>(&bytes).ok()?["points"].as_u64()
    };

    let mut child = hgb.command(sweep).spawn().unwrap();
    wait_until(|| saved_points() > Some(0));
    child.kill().unwrap();
    child.wait().unwrap();
}

fn with_stored_sweep() -> Folder {
    let hgb = Folder::new();
    hgb.write(
        "s.csv.partial",
        include_bytes!("../stored/version-1.csv.partial"),
    );
    hgb.write(
        "s.csv.checkpoint",
        include_bytes!("../stored/version-1.csv.checkpoint"),
    );
    hgb
}

#[test]
fn a_killed_sweep_resumes_to_the_bytes_of_an_unbroken_one() {
    let hgb = Folder::new();
    let sweep = "sweep -n 5 --model infinite-bin --vary x0=1:2:100 --vary x1=1:2:200 -o";
    hgb.write("s.json", "old");
    kill_under_way(
        &hgb,
        &format!("{sweep} s.json --threads 1"),
        "s.json.checkpoint",
    );
    assert_eq!(hgb.read("s.json"), "old");
    let resumed = hgb
        .command(&format!("{sweep} s.json --resume"))
        .output()
        .unwrap();
    assert!(String::from_utf8_lossy(&resumed.stderr).contains("resuming after"));
    hgb.text(&format!("{sweep} whole.json"));
    assert!(hgb.read("s.json") == hgb.read("whole.json"));
    assert_eq!(
        hgb.names()
            .iter()
            .filter(|name| name.starts_with("s.json"))
            .count(),
        1
    );
}

#[test]
fn a_sweep_stored_in_format_version_1_resumes() {
    let (hgb, fresh) = (with_stored_sweep(), Folder::new());
    let resumed = hgb.command(&format!("{STORED} --resume")).output().unwrap();
    assert!(String::from_utf8_lossy(&resumed.stderr).contains("resuming after 3 points"));
    fresh.text(STORED);
    assert_eq!(hgb.files("."), fresh.files("."));
}

#[test]
fn a_stored_sweep_of_a_matrix_keeps_its_method_and_its_columns() {
    let sweep = "sweep --matrix a.csv --vary a=2:4:3 --diagonalizable -o s.csv";
    let (hgb, fresh) = (Folder::new(), Folder::new());
    hgb.write(
        "s.csv.partial",
        include_bytes!("../stored/version-1-matrix.csv.partial"),
    );
    hgb.write(
        "s.csv.checkpoint",
        include_bytes!("../stored/version-1-matrix.csv.checkpoint"),
    );
    for folder in [&hgb, &fresh] {
        folder.write("a.csv", "from,to,rate\n1,2,a\n2,3,1\n3,4,5\n");
    }
    let resumed = hgb.command(&format!("{sweep} --resume")).output().unwrap();
    assert!(String::from_utf8_lossy(&resumed.stderr).contains("resuming after 1 point\n"));
    fresh.text(sweep);
    assert_eq!(hgb.files("."), fresh.files("."));
}

#[test]
fn a_partial_file_from_other_inputs_or_with_damage_is_refused_and_kept() {
    let hgb = with_stored_sweep();
    let stored = hgb.files(".");
    for other in [
        "--rates harmonic",
        "--eigenvalues",
        "--method formula",
        "--shard 1/2",
    ] {
        hgb.fails(&format!("{STORED} --resume {other}"), 2, "other inputs");
    }
    assert_eq!(hgb.files("."), stored);
    hgb.write(
        "s.csv.partial",
        hgb.read("s.csv.partial").replacen("2.0", "7.0", 1),
    );
    hgb.fails(&format!("{STORED} --resume"), 2, "damaged");
    hgb.write("s.csv.checkpoint", r#"{"format_version": 999}"#);
    hgb.fails(&format!("{STORED} --resume"), 2, "newer hgb");
}

#[test]
fn starting_afresh_sets_the_unfinished_sweep_aside() {
    let hgb = with_stored_sweep();
    hgb.text(STORED);
    assert!(hgb.path("s.unfinished-1.csv.partial").exists());
    hgb.text(&format!(
        "{} --resume",
        STORED.replace("s.csv", "s.unfinished-1.csv")
    ));
    assert_eq!(hgb.read("s.unfinished-1.csv"), hgb.read("s.csv"));
}

#[test]
fn shards_put_together_are_the_whole_sweep() {
    let hgb = Folder::new();
    let sweep =
        "sweep -n 4 --model infinite-bin --vary x0=1:2:5 --vary x2=0:1:2 --diagonalizable -o s.csv";
    hgb.text(sweep);
    let whole: Vec<String> = hgb
        .read("s.csv")
        .lines()
        .skip(1)
        .map(String::from)
        .collect();
    for shards in [3, 12] {
        let rows = |shard: usize| {
            hgb.text(&format!("{sweep} --shard {shard}/{shards}"));
            hgb.read("s.csv")
                .lines()
                .skip(1)
                .map(String::from)
                .collect::<Vec<_>>()
        };
        assert_eq!((1..=shards).flat_map(rows).collect::<Vec<_>>(), whole);
    }
}

#[test]
fn shards_have_the_branches_of_the_whole_sweep() {
    let hgb = Folder::new();
    hgb.write("a.csv", "from,to,rate\nA,B,1\nB,C,s\nC,A,t\nD,A,2\n");
    let sweep = "sweep --matrix a.csv --vary s=1:2:2 --vary t=0.1:9:7 --eigenvalues";
    let points = |options: &str| {
        let answer = hgb.json(&format!("{sweep} {options}"));
        answer["points"].as_array().unwrap().clone()
    };

    let shards = (1..=5).flat_map(|i| points(&format!("--track --shard {i}/5")));
    assert_eq!(shards.collect::<Vec<_>>(), points("--track"));
    assert_ne!(points("--track"), points(""));
}

#[test]
fn a_tracked_sweep_is_not_resumed_without_the_option() {
    let hgb = Folder::new();
    let axes = "--vary x0=1:2:1000 --vary x1=1:2:1000";
    let sweep = format!("sweep -n 4 --model infinite-bin {axes} --eigenvalues -o s.csv");
    kill_under_way(&hgb, &format!("{sweep} --track"), "s.csv.checkpoint");
    hgb.fails(&format!("{sweep} --resume"), 2, "track");
}
