//! The user's own figure: titles, labels, limits and sizes.

use crate::Folder;

/// One command for each kind of layer and of axis.
const FIGURES: &[&str] = &[
    "spectrum -n 5",
    "spectrum -n 5 --method dense",
    "pseudospectrum -n 3 --re=-4:1:9 --im=-1:1:5",
    "stationary -n 4",
    "couple -n 4",
    "mixing -n 4",
    "simulate -n 4",
    "sweep -n 3 --vary x0=0.5:2:9 --vary x1=0.1:10:9:log",
];

/// The texts of an SVG, in the order in which they are drawn.
fn texts(svg: &str) -> Vec<&str> {
    let pieces = svg
        .split("</text>")
        .filter_map(|piece| piece.rsplit_once('>'));
    pieces.map(|(_, text)| text.trim()).collect()
}

/// The points of the lines of an SVG that have this colour.
fn lines(svg: &str, colour: &str) -> Vec<Vec<(i32, i32)>> {
    let point = |text: &str| {
        let (x, y) = text.split_once(',').unwrap();
        (x.parse().unwrap(), y.parse().unwrap())
    };
    svg.lines()
        .filter(|line| line.starts_with("<polyline") && line.contains(colour))
        .map(|line| {
            line.split("points=\"")
                .nth(1)
                .unwrap()
                .split('"')
                .next()
                .unwrap()
        })
        .map(|points| points.split_whitespace().map(point).collect())
        .collect()
}

#[test]
fn a_title_names_the_model_or_the_file_unless_it_is_given() {
    let hgb = Folder::new();
    hgb.write("two.csv", "-a,a\n1,-1\n");
    let first_text = |command: &str| {
        hgb.text(&format!("{command} --plot f.svg"));
        texts(&hgb.read("f.svg"))[0].to_owned()
    };

    assert_eq!(
        first_text("jordan -n 4 --rates harmonic"),
        "Hilbert-Galton board, n = 4, rates harmonic"
    );
    assert_eq!(
        first_text("stationary --matrix ./two.csv --set a=1/2"),
        "two.csv, a = 0.5"
    );
    assert_eq!(first_text("mixing -n 3 --title <b>&"), "&lt;b&gt;&amp;");
    assert_eq!(
        first_text("mixing -n 3 --title="),
        "(a) Distance to stationarity"
    );
}

#[test]
fn a_label_goes_to_each_panel_with_that_quantity() {
    let hgb = Folder::new();
    hgb.text("couple -n 4 --plot f.svg --xlabel seconds --ylabel -f");
    let svg = hgb.read("f.svg");
    let count = |label: &str| texts(&svg).iter().filter(|&&text| text == label).count();
    assert_eq!(
        ["seconds", "time t", "-f", "P(τ &gt; t)"].map(count),
        [2, 0, 1, 1]
    );
}

#[test]
fn a_line_between_two_points_outside_the_limits_runs_from_frame_to_frame() {
    let hgb = Folder::new();
    // The gap is x0 + 1, and so goes through two corners.
    hgb.text("sweep -n 2 --vary x0=0:10:2 --plot f.svg --xlim 2:3 --ylim 3:4");
    let svg = hgb.read("f.svg");
    let frame = lines(&svg, "#191919")
        .into_iter()
        .find(|line| line.len() == 5)
        .unwrap();
    let line = &lines(&svg, "#0072B2")[0];
    assert_eq!(line.len(), 2);
    for (end, corner) in line.iter().zip([frame[0], frame[2]]) {
        // Coordinates are rounded to whole units.
        assert!(
            end.0.abs_diff(corner.0) <= 1 && end.1.abs_diff(corner.1) <= 1,
            "{line:?} {frame:?}"
        );
    }
}

#[test]
fn every_figure_takes_a_size_and_extreme_limits() {
    let hgb = Folder::new();
    for command in FIGURES {
        for limits in ["1e-300:1e300", "1e-300:2e-300", "1:1.00001"] {
            hgb.text(&format!(
                "{command} --plot f.svg --size 85x160 --xlim {limits} --ylim {limits}"
            ));
            let svg = hgb.read("f.svg");
            assert!(svg.contains("width=\"85mm\" height=\"160mm\""), "{command}");
            let is_odd = |text: &&str| text.contains("NaN") || text.contains("inf");
            assert!(!texts(&svg).iter().any(is_odd), "{command} {limits}");
        }
    }
}

#[test]
fn a_pdf_has_the_size_that_was_asked_for() {
    let hgb = Folder::new();
    hgb.text("jordan -n 4 --plot f.pdf --size 127x76.2");
    let pdf = std::fs::read(hgb.path("f.pdf")).unwrap();
    let pdf = String::from_utf8_lossy(&pdf);
    let media_box = pdf
        .split("/MediaBox [")
        .nth(1)
        .unwrap()
        .split(']')
        .next()
        .unwrap();
    let points = media_box
        .split(' ')
        .map(|side| side.parse::<f64>().unwrap().round());
    assert_eq!(
        points.collect::<Vec<_>>(),
        [0.0, 0.0, 5.0 * 72.0, 3.0 * 72.0]
    );
}

#[test]
fn a_bad_limit_or_size_is_refused_and_writes_nothing() {
    let hgb = Folder::new();
    let refusals = [
        ("spectrum --xlim 1:1", "the lower first"),
        ("spectrum --xlim 2:-2", "the lower first"),
        ("spectrum --xlim 0:inf", "not two numbers"),
        ("spectrum --xlim nan:1", "not two numbers"),
        ("spectrum --xlim -1e308:1e308", "1e307"),
        ("spectrum --xlim 1:1.0000000000001", "apart"),
        ("spectrum --ylim 0:5", "--ylim: this axis is logarithmic"),
        ("jordan --xlim 0:5", "no scale of numbers"),
        ("spectrum --size 8x6", "millimetres"),
        ("spectrum --size 80", "WIDTHxHEIGHT"),
        ("mixing --size 25x25", "a larger --size"),
    ];
    for (command, words) in refusals {
        hgb.fails(&format!("{command} -n 4 -o t.csv --plot f.svg"), 2, words);
    }
    hgb.fails("spectrum -n 4 --title T", 2, "--plot");
    assert!(hgb.names().is_empty());
}

#[test]
fn a_comparison_has_the_answer_for_each_model() {
    let hgb = Folder::new();
    let mut both = hgb.json("spectrum -n 5 --rates harmonic --compare infinite-bin --plot f.svg");
    let other = both.as_object_mut().unwrap().remove("compared").unwrap();
    assert_eq!(both, hgb.json("spectrum -n 5 --rates harmonic"));
    assert_eq!(
        other,
        hgb.json("spectrum -n 5 --rates harmonic --model infinite-bin")
    );

    // One mark for each eigenvalue, and one for each model in the legend.
    let count = |answer: &serde_json::Value| answer["eigenvalues"].as_array().unwrap().len() + 1;
    let marks = hgb.read("f.svg").matches("<circle").count();
    assert_eq!(marks, count(&both) + count(&other));

    hgb.write("two.csv", "-1,1\n1,-1\n");
    hgb.fails(
        "spectrum --matrix two.csv --compare infinite-bin",
        2,
        "for a model",
    );
    hgb.fails(
        "spectrum -n 3 --modes 2 --compare infinite-bin",
        2,
        "leave --compare out",
    );
}

#[test]
fn modes_are_drawn_over_the_names_of_the_states() {
    let hgb = Folder::new();
    hgb.write(
        "ring.csv",
        "from,to,rate\nsun,rain,1\nrain,fog,1\nfog,sun,1\n",
    );
    hgb.text("spectrum --matrix ring.csv --modes 2 --plot f.svg");
    let svg = hgb.read("f.svg");
    let count = |label: &str| texts(&svg).iter().filter(|&&text| text == label).count();

    // The second eigenvalue is exp(2πi/3) − 1.
    assert_eq!(count("(c) Mode 2: λ = −1.5+0.866i"), 1);
    assert_eq!(
        ["fog", "imaginary part", "(d) Timescale 0.6667"].map(count),
        [4, 2, 1]
    );
}

#[test]
fn each_of_several_mixing_curves_is_that_of_the_single_question() {
    let hgb = Folder::new();
    hgb.write("two.csv", "from,to,rate\nup,down,a\ndown,up,1\n");
    let cases = [
        ("--rates harmonic --worst-start", "n", "-n "),
        ("-n 4 --epsilon 0.1 --from 1,3", "x0", "--set x0="),
        ("--matrix two.csv --from down", "a", "--set a="),
    ];
    for (options, name, setting) in cases {
        let command = format!("mixing {options} --times 0:2:3");
        let all = hgb.json(&format!(
            "{command} --vary {name}=3,5 -o t.csv --plot f.svg"
        ));
        let table = hgb.read("t.csv");
        let rows: Vec<Vec<&str>> = table
            .lines()
            .map(|line| line.split(',').collect())
            .collect();
        assert_eq!(rows[0][..3], [name, "time", "distance"]);

        for (index, value) in [3.0, 5.0].into_iter().enumerate() {
            let alone = hgb.json(&format!("{command} {setting}{value}"));
            let curve = &all["curves"][index];
            assert_eq!(curve[name], value);
            for key in ["from", "distance", "mixing_time", "method"] {
                assert_eq!(curve[key], alone[key], "{options}: {key}");
            }
            let last: f64 = rows[3 * index + 3][2].parse().unwrap();
            assert_eq!(alone["distance"][2], last);
        }
        let svg = hgb.read("f.svg");
        assert!(texts(&svg).iter().any(|text| text.ends_with(" = 5")));
    }

    hgb.fails("mixing -n 3 --vary x0=1:2:999", 2, "fewer values");
    hgb.fails("mixing --vary n=3,4 --from 1,2", 2, "at n = 4");
}

#[test]
fn a_wrong_panel_is_refused_before_the_sweep() {
    let hgb = Folder::new();
    let sweep = "sweep -n 3 --vary x0=1:2:3";
    let cases = [
        (
            "--plot f.svg --panels gap,gapp",
            "no panel 'gapp'; choose from gap, normalized-gap",
        ),
        ("--plot f.svg --panels timescale", "no panel 'timescale'"),
        ("--plot f.svg --panels z", "no panel 'z'"),
        ("--plot f.svg --panels real", "give --eigenvalues"),
        ("--plot f.svg --panels verdict", "give --diagonalizable"),
        (
            "--plot f.html --eigenvalues --panels real",
            "leave --panels out",
        ),
    ];
    for (options, words) in cases {
        // A sweep that had run would have printed its points, or written them.
        hgb.fails(&format!("{sweep} {options}"), 2, words);
        hgb.fails(&format!("{sweep} {options} -o s.csv"), 2, words);
        assert!(hgb.names().is_empty(), "{options}");
    }

    let asked = "--eigenvalues --diagonalizable --mixing-time --front-speed";
    let panels = "gap,normalized-gap,front-speed,mixing-time,real,imaginary,plane,verdict";
    hgb.text(&format!("{sweep} {asked} --plot f.svg --panels {panels}"));
}
