//! What the figure of a sweep shows, read from its layers.
#![cfg(feature = "plot")]

use approx::assert_abs_diff_eq;
use hilbert_galton::Result;
use hilbert_galton::plot::{Figure, Style};
use hilbert_galton::sweep::{Request, Run};
use serde_json::Value;

use crate::assert_refused;
use crate::branches::{of_board, of_matrix};

/// Its eigenvalues fork at r = 3 ± 2√2, where they are −(3 + r)/2.
const CYCLE: &str = "from,to,rate\nA,B,1\nB,C,2\nC,A,r\n";

fn with_eigenvalues(mut request: Request) -> Request {
    request.eigenvalues = true;
    request
}

fn figure(request: Request) -> Figure {
    Run::new(request).unwrap().figure().unwrap()
}

fn choosing(figure: Figure, panels: &[&str]) -> Result<Figure> {
    let mut style = Style::default();
    style.panels = Some(panels.iter().map(ToString::to_string).collect());
    figure.styled(&style)
}

fn titles(figure: &Figure) -> Vec<String> {
    let layers = figure.layers();
    let panels = layers["panels"].as_array().unwrap().iter();
    panels
        .map(|panel| panel["title"].as_str().unwrap().to_owned())
        .collect()
}

fn layers(figure: &Figure, panel: usize) -> Vec<Value> {
    figure.layers()["panels"][panel]["layers"]
        .as_array()
        .unwrap()
        .clone()
}

fn named(figure: &Figure, panel: usize, name: &str) -> Option<Value> {
    layers(figure, panel)
        .into_iter()
        .find(|layer| layer["name"] == name)
}

fn points(layer: &Value) -> Vec<[f64; 2]> {
    let point = |point: &Value| Some([point[0].as_f64()?, point[1].as_f64()?]);
    layer["points"]
        .as_array()
        .unwrap()
        .iter()
        .filter_map(point)
        .collect()
}

#[test]
fn forks_are_drawn_through_their_exceptional_points() {
    let figure = figure(with_eigenvalues(of_matrix(CYCLE, &["r=0:8:5"])));
    let marks = points(&named(&figure, 0, "exceptional point").unwrap());
    assert_eq!(marks.len(), 2);

    for (mark, sign) in marks.into_iter().zip([-1.0, 1.0]) {
        let r = 3.0 + sign * 8f64.sqrt();
        assert_abs_diff_eq!(mark[..], [r, -(3.0 + r) / 2.0][..], epsilon = 1e-4);
        let lines = layers(&figure, 0)
            .into_iter()
            .filter(|layer| layer["kind"] == "line");
        assert!(lines.filter(|line| points(line).contains(&mark)).count() >= 2);
    }
    assert!(named(&figure, 0, "crossing").is_none());
}

#[test]
fn the_bold_line_is_the_gap_on_both_sides_of_a_crossing() {
    let star = "from,to,rate\nA,C,1\nB,C,r\n";
    let figure = figure(with_eigenvalues(of_matrix(star, &["r=0.2:2:4"])));
    let crossings = points(&named(&figure, 0, "crossing").unwrap());
    assert_abs_diff_eq!(crossings.concat()[..], [1.0, -1.0][..], epsilon = 1e-9);

    let is_bold = |layer: &Value| layer["stroke"]["width"].as_f64() > Some(3.0);
    let bold: Vec<Value> = layers(&figure, 0).into_iter().filter(is_bold).collect();
    let bold: Vec<[f64; 2]> = bold.iter().flat_map(points).collect();
    assert!(bold.len() >= 6);
    for [r, height] in bold {
        assert_abs_diff_eq!(height, -r.min(1.0), epsilon = 1e-9);
    }
}

#[test]
fn the_branches_of_the_board_have_names() {
    let figure = figure(with_eigenvalues(of_board(Some(5), "x2=0:2:5")));
    assert_eq!(titles(&figure), ["Real parts"]);
    for name in ["0 (×1)", "−y₁ (×4)", "−y₂ (×6)", "−y₄ (×1)"] {
        assert!(named(&figure, 0, name).is_some(), "{name}");
    }
}

#[test]
fn constant_and_repeated_panels_are_there_only_on_request() {
    let constant_gap = figure(of_board(Some(4), "x2=1:2:5"));
    assert_eq!(titles(&constant_gap), ["Normalized gap"]);
    let both = choosing(constant_gap.clone(), &["a", "gap"]).unwrap();
    assert_eq!(titles(&both), ["Normalized gap", "Spectral gap"]);

    assert_refused(
        choosing(constant_gap.clone(), &["real"]),
        "choose from normalized-gap, gap",
    );
    assert_refused(choosing(constant_gap, &["gap", "gap"]), "repeated");
    assert_eq!(
        titles(&figure(of_matrix(CYCLE, &["r=1:8:5"]))),
        ["Spectral gap"]
    );
}

#[test]
fn a_colour_means_one_n_in_every_panel() {
    let mut request = of_board(None, "n=3:5");
    request.axes.push("x0=1:2:9".parse().unwrap());
    let figure = figure(request);

    let colour = |panel, name| named(&figure, panel, name).unwrap()["stroke"]["colour"].clone();
    for single in ["n = 3", "n = 4", "n = 5"] {
        assert_ne!(colour(0, "n = 3 to n = 5"), colour(1, single));
    }
}

#[test]
fn verdicts_and_doubts_show() {
    let mut request = of_matrix("[[0, t], [0, 0]]", &["t=0:1:3"]);
    request.diagonalizable = true;
    let verdicts = choosing(figure(request), &["verdict"]).unwrap();
    let dots: Vec<[f64; 2]> = layers(&verdicts, 0).iter().flat_map(points).collect();
    // The last is the ring of the special value.
    assert_eq!(dots, [[0.5, 0.0], [1.0, 0.0], [0.0, 2.0], [0.0, 2.0]]);

    let mut request = with_eigenvalues(of_board(Some(7), "x0=1:2:3"));
    request.method = Some(hilbert_galton::Method::Dense);
    assert!(named(&figure(request), 0, "in doubt").is_some());
}

#[test]
fn a_page_is_refused_before_the_work() {
    let check = |request| Run::new(request).unwrap().check_page(&Style::default());
    assert_refused(check(of_board(Some(4), "x0=1:2:3")), "give --eigenvalues");

    let mut request = with_eigenvalues(of_board(Some(7), "x0=1:2:2000"));
    request.method = Some(hilbert_galton::Method::Dense);
    assert_refused(check(request), "past the limit of a page");
}

#[test]
fn lines_that_cross_are_marked_by_their_blocks() {
    for (corner, name) in [(0, "crossing"), (1, "exceptional point")] {
        let matrix = format!("[[t, {corner}], [0, 1 - t]]");
        let figure = figure(with_eigenvalues(of_matrix(&matrix, &["t=0:1:4"])));
        assert_eq!(points(&named(&figure, 0, name).unwrap()), [[0.5, 0.5]]);
    }
}

#[test]
fn the_figure_of_exceptional_holds_all_its_points() {
    let spec = crate::agreement::read(CYCLE).into();
    let found = hilbert_galton::analysis::exceptional(&spec, &Default::default()).unwrap();
    let figure = Run::through(&spec, &found, Default::default())
        .unwrap()
        .figure()
        .unwrap();

    let marks = points(&named(&figure, 0, "exceptional point").unwrap());
    let values: Vec<f64> = marks.iter().map(|&[r, _]| r).collect();
    assert_abs_diff_eq!(
        values[..],
        [3.0 - 8f64.sqrt(), 3.0 + 8f64.sqrt()][..],
        epsilon = 1e-14
    );
}

#[test]
fn a_real_spectrum_with_multiple_eigenvalues_is_drawn_as_real() {
    // The shuffle that moves a random card to the top has real eigenvalues, and is not reversible.
    let mut moves = "from,to,rate\n".to_owned();
    let words = (1000..=4321).map(|number: u32| number.to_string());
    for deck in words.filter(|word| "1234".chars().all(|card| word.contains(card))) {
        for card in deck.chars().skip(1) {
            let rate = if card == '1' { "p" } else { "1" };
            moves += &format!("d{deck},d{card}{},{rate}\n", deck.replace(card, ""));
        }
    }
    let drawn = titles(&figure(with_eigenvalues(of_matrix(&moves, &["p=0.5:2:9"]))));
    assert!(drawn.iter().any(|title| title.contains("Real parts")));
    assert!(!drawn.iter().any(|title| title.contains("Imaginary")));
}
