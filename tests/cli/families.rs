//! A family of matrices as files, one for each n.

use serde_json::Value;

use crate::Folder;

/// A folder with M_n in the symbols x0, x1, …, as `m-N.csv`.
fn boards() -> Folder {
    let folder = Folder::new();
    for n in 2..=5 {
        folder.text(&format!("matrix -n {n} --symbolic -o m-{n}.csv"));
    }
    folder
}

fn gaps(sweep: &Value) -> Vec<f64> {
    let points = sweep["points"].as_array().unwrap();
    points
        .iter()
        .map(|point| point["gap"].as_f64().unwrap())
        .collect()
}

#[test]
fn the_board_as_files_sweeps_as_the_board_does() {
    let folder = boards();
    for axes in [
        "--rates geometric --vary n=3:5 --vary q=0.5:2:4",
        "--rates harmonic --vary n=5,3 --vary x1=1/3,2",
        "--rates binomial:1/3 --set x0=2 --vary n=3:5",
        "--rates power -n 4 --vary s=0.5:2:3",
    ] {
        let own = gaps(&folder.json(&format!("sweep --matrix m-{{n}}.csv {axes}")));
        let built_in = gaps(&folder.json(&format!("sweep {axes}")));
        assert_eq!(own.len(), built_in.len());
        for (own, built_in) in own.iter().zip(built_in) {
            assert!((own - built_in).abs() < 1e-12, "{axes}");
        }
    }
}

#[test]
fn one_member_takes_its_size_and_its_rates_from_the_options() {
    let answer = boards().json("spectrum --matrix m-{n}.csv -n 4 --rates 1,2,3,4");
    assert_eq!(answer["gap"], 3.0);
}

#[test]
fn shards_of_a_family_join_to_the_whole() {
    let folder = boards();
    let sweep = "sweep --matrix m-{n}.csv --rates uniform --vary n=2:5 --vary x0=1:2:3 --resume";
    folder.text(&format!("{sweep} -o whole.csv"));
    folder.text(&format!("{sweep} --shard 1/2 -o first.csv"));
    folder.text(&format!("{sweep} --shard 2/2 -o second.csv"));

    let second = folder.read("second.csv");
    let (_, rows) = second.split_once('\n').unwrap();
    assert_eq!(folder.read("first.csv") + rows, folder.read("whole.csv"));
}

#[test]
fn every_file_is_checked_before_any_work_and_none_is_overwritten() {
    let folder = boards();
    let sweep = "sweep --matrix m-{n}.csv --rates uniform";
    folder.fails(&format!("{sweep} --vary n=2:6 -o gaps.csv"), 2, "m-6.csv");
    assert!(!folder.names().iter().any(|name| name.starts_with("gaps")));

    let before = folder.read("m-3.csv");
    folder.fails(&format!("{sweep} --vary n=2:5 -o m-3.csv"), 2, "m-3.csv");
    assert_eq!(folder.read("m-3.csv"), before);
    folder.fails(&format!("{sweep} --vary x0=1:2:3"), 2, "needs its size");
    folder.fails(
        "sweep --matrix m-{n}.csv --vary n=2:5 --set x0=1",
        2,
        "has no value",
    );
}
