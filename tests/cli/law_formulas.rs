//! `stationary --symbolic`, off the board.

use crate::Folder;

#[test]
fn a_chain_has_its_law_as_text_and_in_each_format() {
    let folder = Folder::new();
    folder.write("repair.csv", include_str!("../../examples/repair.csv"));
    let command = "stationary --symbolic --matrix repair.csv";

    let text = folder.text(command);
    assert!(text.contains("pi(degraded) = 2*fail*fix/(fail + fix)**2"));
    assert!(text.contains("Common denominator: (fail + fix)**2"));

    let one = folder.json(&format!("{command} --set fix=1/2 --state down"));
    assert_eq!(one["parameters"], serde_json::json!(["fail"]));
    assert_eq!(one["states"].as_array().unwrap().len(), 1);
    assert_eq!(one["states"][0]["expression"], "4*fail**2/(1 + 2*fail)**2");

    folder.text(&format!("{command} -o law.csv"));
    assert!(
        folder
            .read("law.csv")
            .contains("up,1,fix**2/(fail + fix)**2")
    );
    folder.text(&format!("{command} -o law.tex"));
    assert!(folder.read("law.tex").contains(r"\pi(\mbox{up}) = \frac{"));

    folder.fails(&format!("{command} --state idle"), 2, "not a state");
    folder.fails(&format!("{command} --by rows"), 2, "leave --by out");
    folder.fails(&format!("{command} --plot law.svg"), 2, "no figure");
}

#[test]
fn a_state_gives_the_infinite_bin_model_its_size() {
    let folder = Folder::new();
    let command = "stationary --symbolic --model infinite-bin";
    let whole = folder.json(&format!("{command} -n 3"));
    let one = folder.json(&format!("{command} --state 1,1,1"));
    assert!(
        whole["states"]
            .as_array()
            .unwrap()
            .contains(&one["states"][0])
    );
    assert_eq!(one["denominator"], whole["denominator"]);
    folder.fails(&format!("{command} -n 12"), 2, "past the limit");
}
