//! Which cells of a table are labels, lists of moves, and the account of what was left out.

use hilbert_galton::analysis::{self, MatrixSpec};
use hilbert_galton::formats::{
    self, Cell, Column, MatrixFormat, ReadOptions, Reading, Skipped, SkippedKind, TableFormat,
    TableWriter,
};
use hilbert_galton::matrix::{LabelledMatrix, UserMatrix};
use hilbert_galton::{Matrix, Result};

use crate::assert_refused;
use crate::tables::with_file;

fn load_with(text: &str, labels: Option<bool>) -> Result<Reading<LabelledMatrix>> {
    let mut options = ReadOptions::default();
    options.labels = labels;
    formats::load_matrix_from(text.as_bytes(), &options)
}

fn load(text: &str) -> Result<Reading<LabelledMatrix>> {
    load_with(text, None)
}

fn matrix<const ORDER: usize>(rows: [[f64; ORDER]; ORDER]) -> Matrix {
    Matrix::from_fn(ORDER, |row, column| rows[row][column]).unwrap()
}

fn chain() -> Matrix {
    matrix([[-3.0, 3.0, 0.0], [1.0, -6.0, 5.0], [7.0, 0.0, -7.0]])
}

#[test]
fn labels_may_look_like_anything_and_come_in_any_order() {
    let names = [
        ["state 1", "state 2", "state 3"],
        ["Na", "K", "Cl"],
        ["|0>", "|1>", "|2>"],
        ["AA+", "A-1", "non-smoker"],
        ["1s", "2s", "2p"],
        ["S", "I", "NA"],
        ["10", "20", "30"],
    ];
    for [a, b, c] in names {
        let texts = [
            format!(",{a},{b},{c}\n{a},-3,3,0\n{b},1,-6,5\n{c},7,0,-7\n"),
            format!("Title\nfrom-to,{c},{a},{b}\n{a},0,-3,3\n{b},5,1,-6\n{c},-7,7,0\n"),
            format!("{b},{a},{c}\n{a},3,-3,0\n{b},-6,1,5\n{c},0,7,-7\n"),
        ];
        for text in texts
            .iter()
            .flat_map(|text| [",", ";", "\t"].map(|mark| text.replace(',', mark)))
        {
            let reading = load(&text).unwrap_or_else(|error| panic!("{text:?}: {error}"));
            assert_eq!(reading.content.matrix, chain(), "{text:?}");
            assert_eq!(reading.content.labels.unwrap(), [a, b, c], "{text:?}");
            assert_eq!(reading.notes, [""; 0], "{text:?}");
        }
    }
}

#[test]
fn labels_may_be_on_the_right_or_on_one_side_only() {
    let texts = [
        "C,Na,A,state\n0,3,-3,A\n5,-6,1,Na\n-7,0,7,C\n",
        "C,Na,A,\n0,3,-3,A\n5,-6,1,Na\n-7,0,7,C\n",
        "V1,V2,V3,state\n-3,3,0,A\n1,-6,5,Na\n7,0,-7,C\n",
        "-3,3,0,A\n1,-6,5,Na\n7,0,-7,C\n",
        "A,-3,3,0\nNa,1,-6,5\nC,7,0,-7\n",
        "A,Na,C\n-3,3,0\n1,-6,5\n7,0,-7\n",
        ",A,Na,C\n0,-3,3,0\n1,1,-6,5\n2,7,0,-7\n",
        ",to c,to na,to a\nA,0,3,-3\nNa,5,-6,1\nC,-7,0,7\n",
    ];
    for text in texts {
        let content = load(text)
            .unwrap_or_else(|error| panic!("{text:?}: {error}"))
            .content;
        assert_eq!(content.matrix, chain(), "{text:?}");
        assert_eq!(content.labels.unwrap(), ["A", "Na", "C"], "{text:?}");
    }
}

#[test]
fn labels_that_differ_only_in_sign_or_case_are_matched() {
    for [a, b, c] in [["A+", "A", "A-"], ["AA", "Aa", "aa"], ["-1", "0", "+1"]] {
        let texts = [
            format!(",to {c},to {a},to {b}\nfrom {a},0,-3,3\nfrom {b},5,1,-6\nfrom {c},-7,7,0\n"),
            format!(
                "To_{c},To_{a},To_{b},state\n0,-3,3,from {a}\n5,1,-6,from {b}\n-7,7,0,from {c}\n"
            ),
            format!(
                "to {c},to\u{a0}{a},to {b}\nfrom {a},0,-3,3\nfrom {b},5,1,-6\nfrom {c},-7,7,0\n"
            ),
        ];
        for text in texts {
            assert_eq!(load(&text).unwrap().content.matrix, chain(), "{text}");
        }
    }
    let with_floats = ",3.0,1.0,2.0\n1,0,-3,3\n2,5,1,-6\n3,-7,7,0\n";
    assert_eq!(
        load_with(with_floats, Some(true)).unwrap().content.matrix,
        chain()
    );
}

#[test]
fn a_name_in_two_places_is_refused_if_other_names_differ() {
    let table = |[a, b, c]: [&str; 3], columns: &str| {
        load_with(
            &format!(",{columns}\n{a},-3,3,0\n{b},1,-6,5\n{c},7,0,-7\n"),
            Some(true),
        )
    };
    let weather = ["sun", "cloud", "rain"];
    for columns in ["rain,cloudy,sun", "to Rain,to Sun,cloudy"] {
        assert_refused(
            table(weather, columns),
            "'cloud' alone, and the columns 'cloudy'",
        );
    }
    assert_refused(table(["A+", "A", "A-"], "A,A.,A..1"), "do not pair off");
    assert_refused(
        table(["A+", "B", "C"], "B,C,A-"),
        "'A+' alone, and the columns 'A-'",
    );
    assert_refused(table(["3", "2", "x"], "1,2,3"), "do not pair off");

    for (rows, columns) in [
        (weather, "sun,cloudy,rain"),
        (["0", "1", "2"], "1,2,3"),
        (["-2", "-1", "0"], "0,1,2"),
        (["A+", "A", "A-"], "A.,A,A..1"),
    ] {
        assert_eq!(table(rows, columns).unwrap().content.matrix, chain());
    }
}

#[test]
fn entries_that_are_no_numbers_are_not_dropped_as_labels() {
    let cases = [
        ("-a-b,a,b\nc,-3,3\nd,5,-5\n", "line 1, column 1: '-a-b'"),
        ("-a-b,a,b\n1,-1,c\n2,-2,d\n", "line 1, column 1: '-a-b'"),
        ("0,a,b\na,0,c\nb,c,0\n", "line 1, column 2: 'a'"),
        (
            "1 - a,b\na,1 - b\n",
            "'1 - a': the parameter 'a' has no value, nor has 'b'; give --set a=VALUE --set b=VALUE",
        ),
        (
            "1 - c,b\na,1\n",
            "the parameter 'c' has no value, nor have 'a', 'b';",
        ),
        ("s,a,b\na,1,2p\nb,3,4\n", "line 2, column 3 holds '2p'"),
        ("1,2\npi,3\n", "line 2, column 1: 'pi'"),
        ("1+I,I\n-I,3\n", "complex"),
        ("O.5,1,2\n1,4,5\n6,7,8\n", "'O.5' is not"),
        ("p,1-p\n0,1\n", "ambiguous"),
        ("a,b\n1,c\n", "ambiguous"),
        ("x,5,7\ny,3,4\nz,5,6\n", "--labels yes"),
        ("a,b,c\n5,3,4\n7,5,6\n", "--labels yes"),
        (",a,b,a\na,1,2,3\na,4,5,6\nb,7,8,9\n", "some label twice"),
    ];
    for (text, words) in cases {
        assert_refused(load(text), words);
    }
}

#[test]
fn the_option_decides_where_the_shape_does_not() {
    let read = |text, labels| load_with(text, Some(labels)).map(|reading| reading.content.matrix);
    let small = matrix([[-1.0, 1.0], [2.0, -2.0]]);

    assert_eq!(read("0,5,7\n5,-1,1\n7,2,-2\n", true).unwrap(), small);
    assert_eq!(read("-a-b,a,b\nc,-1,1\nd,2,-2\n", true).unwrap(), small);
    assert_eq!(read(",2,0\n1.5,-1,1\n0,2,-2\n", true).unwrap(), small);
    assert_eq!(read("0,-1,1\n1,2,-2\n", true).unwrap(), small);
    assert_eq!(read("a,b\n-1,1\n2,-2\n", false).unwrap(), small);
    assert_eq!(read("p,q\nq,4\n", true).unwrap(), matrix([[4.0]]));
    assert_refused(read("p,1-p\n0,1\n", false), "line 1, column 1: 'p'");
}

#[test]
fn a_close_call_gets_a_note() {
    let cases = [
        ("0,1,2\n1.0,2.0,3.0\n4.0,5.0,6.0\n", 3, "header that pandas"),
        ("a,b,c\nd,1,2\ne,3,4\n", 2, "taken for labels"),
        ("a,b,c\n1,2,d\n3,4,e\n", 2, "for remarks"),
        ("oops,5\n1,2,3\n4,5,6\n7,8,9\n", 3, "left out as a heading"),
    ];
    for (text, order, words) in cases {
        let reading = load(text).unwrap();
        assert_eq!(reading.content.matrix.order(), order, "{text:?}");
        assert!(
            reading.notes.concat().contains(words),
            "{text:?}: {:?}",
            reading.notes
        );
    }
    assert!(
        load_with("0,1,2\n1,2,3\n4,5,6\n", Some(false))
            .unwrap()
            .notes
            .is_empty()
    );
}

fn summary(skipped: &[Skipped]) -> Vec<(SkippedKind, usize, Option<usize>, &str)> {
    skipped
        .iter()
        .map(|part| (part.kind, part.line, part.column, &part.text[..]))
        .collect()
}

#[test]
fn every_cell_that_is_left_out_is_listed() {
    use SkippedKind::{Header, Labels, Remarks, Title};

    let table = load("My chain\n\n,,on,off,source\n,on,-1,1,\n,off,2,-2,a guess\n").unwrap();
    assert_eq!(
        summary(&table.skipped),
        [
            (Title, 1, None, "My chain"),
            (Header, 3, None, "on, off, source"),
            (Labels, 4, Some(2), "on, off"),
            (Remarks, 5, Some(5), "a guess")
        ]
    );
    assert!(load("1,2\n3,4\n").unwrap().skipped.is_empty());

    let rates = with_file(b"value,name\n3,x1\n2,x0\n", |path| {
        formats::load_rates(path)
    })
    .unwrap();
    assert_eq!(
        summary(&rates.skipped),
        [
            (Header, 1, None, "value, name"),
            (Labels, 2, Some(2), "x1, x0")
        ]
    );

    let points = with_file(b"id,x0\n7,1.5\n9,2.5\n", |path| formats::load_points(path)).unwrap();
    assert_eq!(
        summary(&points.skipped),
        [(Header, 1, None, "id, x0"), (Remarks, 2, Some(1), "7, 9")]
    );
}

#[test]
fn a_list_of_rates_is_a_generator_by_columns() {
    let expected = matrix([[-3.0, 0.0, 7.5], [3.0, -5.0, 0.0], [0.0, 5.0, -7.5]]);
    let cases = [
        ("from,to,rate\n10,2,7.5\n2,9,3\n9,10,5\n", ["2", "9", "10"]),
        (
            "A cycle\nFrom;To;Rate\nup;so so;3\nso so;down;5\ndown;up;7,5\n",
            ["up", "so so", "down"],
        ),
        (
            ",rate,to,from\n0,3,b,a\n1,5,c,b\n2,15/2,a,c\n",
            ["a", "b", "c"],
        ),
        (
            "\"from\" \"to\" \"rate\"\n\"1\" 1 2 3\n\"2\" 2 3 5\n\"3\" 3 1 7.5\n",
            ["1", "2", "3"],
        ),
        (
            "from,to,rate\n1.0,2,1\n1,1,-3\n1,2,2\n2,3,5\n3,1,7.5\n",
            ["1", "2", "3"],
        ),
    ];
    for (text, labels) in cases {
        let content = load(text).unwrap().content;
        assert_eq!(content.matrix, expected, "{text:?}");
        assert_eq!(content.labels.unwrap(), labels);
    }

    let notes = load("from,to,rate\na,b,1\na,a,4\na,b,2\n")
        .unwrap()
        .notes
        .concat();
    assert!(
        notes.contains("line 3: moves from a state to itself")
            && notes.contains("line 4: the move")
    );
}

#[test]
fn a_state_may_start_like_a_comment() {
    let expected = matrix([[-1.0, 2.0, 4.0], [1.0, -5.0, 0.0], [0.0, 3.0, -4.0]]);
    for name in [
        "#3", "%3", "//c", "#busy", "#1 busy", "# jobs", "unit #1", "unit #A",
    ] {
        for cell in [name.to_owned(), format!("\"{name}\"")] {
            let texts = [
                format!("from,to,rate\na,b,1 #1st\nb,a,2\nb,{cell},3\n{cell},a,4 # slow\n"),
                format!(
                    "# A\nto;from;rate\nb;a;1\n#a;b;9\na;b;2\n# b;a;9\n{cell};b;3\na;{cell};4\n"
                ),
            ];
            for text in texts {
                let content = load(&text)
                    .unwrap_or_else(|error| panic!("{text}: {error}"))
                    .content;
                assert_eq!(content.matrix, expected, "{text}");
                assert_eq!(content.labels.unwrap(), ["a", "b", name], "{text}");
            }
        }
    }

    let all_marked = load("from,to,rate\n#1,#2,1\n#2,#3,2\n").unwrap().content;
    assert_eq!(all_marked.labels.unwrap(), ["#1", "#2", "#3"]);
    assert_refused(
        load("from,to,rate\na,b,1\n#start,a,2\n"),
        "as a comment or as a move",
    );
}

#[test]
fn a_label_may_hold_the_mark_of_a_comment_or_a_line_break() {
    let names = [
        ["#1", "#2", "#3"],
        ["unit #1", "%b", "unit #3"],
        ["\"#a\"", "\"% b\"", "\"two\nlines\""],
    ];
    for [a, b, c] in names {
        let text = format!(",{c},{a},{b}\n{a},0,-3,3\n#7,7,7\n{b},5,1,-6\n{c},-7,7,0 # last\n");
        for text in [text.replace('\n', "\r\n"), text] {
            let content = load(&text)
                .unwrap_or_else(|error| panic!("{text}: {error}"))
                .content;
            assert_eq!(content.matrix, chain(), "{text}");
            assert_eq!(
                content.labels.unwrap(),
                [a, b, c].map(|name| name.trim_matches('"'))
            );
        }
    }
    assert_refused(load("from,to,rate\n\"a\nb\",c,1\nc,d,-1\n"), "line 4");
}

#[test]
fn labels_that_are_written_read_back() {
    let names = [
        ["up", "down", "so so"],
        ["-1", "0", "+1"],
        ["=a", "@b", "'-c"],
        ["#1", "50% off", "a&b_c"],
        ["α", "β helix", "alpha"],
        ["a,b", "say \"x\"", "|0>"],
        ["{x}", "[0,5)", "~^\\"],
    ];
    for (names, format) in names
        .iter()
        .flat_map(|names| [(names, MatrixFormat::Csv), (names, MatrixFormat::Latex)])
    {
        let mut given = LabelledMatrix::from(chain());
        given.labels = Some(names.map(String::from).into());
        let spec = MatrixSpec::from(Reading::whole(UserMatrix::Numbers(given)));
        let view = analysis::matrix(&spec.subject().unwrap(), &Default::default()).unwrap();

        let mut bytes = Vec::new();
        formats::write_view(&mut bytes, &view, format, &"a test").unwrap();
        let text = String::from_utf8(bytes).unwrap();
        let content = load(&text)
            .unwrap_or_else(|error| panic!("{text}: {error}"))
            .content;
        assert_eq!(content.matrix, chain(), "{text}");
        assert_eq!(content.labels.unwrap(), names, "{text}");
    }

    let resaved = load(",'-2,'-1\n'-2,-1,1\n'-1,2,-2\n").unwrap().content;
    assert_eq!(resaved.labels.unwrap(), ["-2", "-1"]);
}

#[test]
fn a_formula_in_csv_is_no_formula_to_a_spreadsheet() {
    let writer = TableWriter::new(TableFormat::Csv, vec![Column::text("entry"); 2], 2).unwrap();
    let mut bytes = Vec::new();
    writer.row(
        0,
        &[Cell::Formula(&"-k1 - k2"), Cell::Formula(&"k1")],
        &mut bytes,
    );
    writer.row(
        1,
        &[Cell::Formula(&"-1/4"), Cell::Formula(&"-1e-1")],
        &mut bytes,
    );
    assert_eq!(bytes, b"(-k1 - k2),k1\n-1/4,-1e-1\n");

    let reading = formats::load_user_matrix_from(&bytes[..], &ReadOptions::default()).unwrap();
    let spec = MatrixSpec::from(reading).set("k1", 1.into()).unwrap();
    let subject = spec.set("k2", 2.into()).unwrap().subject().unwrap();
    let view = analysis::matrix(&subject, &Default::default()).unwrap();
    assert_eq!(view.numbers, matrix([[-3.0, 1.0], [-0.25, -0.1]]));
}

#[test]
fn two_spellings_of_a_state_get_a_note() {
    let notes = |name: &str| {
        load(&format!("from,to,rate\nété,b,1\nb,{name},2\n"))
            .unwrap()
            .notes
            .concat()
    };
    for name in ["Été", "été.", "e\u{301}te\u{301}", "éｔé"] {
        assert!(notes(name).contains("spell them alike"), "{name}");
    }
    assert_eq!(notes("b+"), "");
}

#[test]
fn a_list_of_probabilities_keeps_its_diagonal() {
    let content = load("from,to,probability\na,a,1/4\na,b,3/4\nb,a,1\n")
        .unwrap()
        .content;
    assert_eq!(content.matrix, matrix([[0.25, 1.0], [0.75, 0.0]]));
}

#[test]
fn a_bad_list_is_refused_with_its_line() {
    let cases = [
        (
            "from,to,rate\na,b,-1\n",
            "line 2, column 3: '-1' is negative",
        ),
        (
            "from,to,rate\na,b,1\nb,a,fix/2 + 1\n",
            "line 3, column 3: 'fix/2 + 1'",
        ),
        ("from,to,rate\na,b\n", "line 2, column 3: the cell is empty"),
        ("from,to,rate\n,b,1\n", "name the state"),
        ("from,to,rate\na,b,0,5\n", "line 2 has 4 cells"),
        ("from,to,rate\n", "empty"),
        ("from,to,rate,probability\na,b,1,1\n", "keep one"),
        (
            "source,target,weight\n1,2,3\n2,3,5\n3,1,7\n",
            "from,to,rate",
        ),
    ];
    for (text, words) in cases {
        assert_refused(load(text), words);
    }
}

#[test]
fn a_list_without_its_header_is_refused_with_a_hint() {
    const HINT: &str = "they need the header from,to,rate";
    let lists = [
        "a,b,1.5\n",
        "a,b,1.5\nb,a,2\n",
        "a,b,1.5\nb,c,2\nc,a,1\n",
        "a,b,1.5\nb,c,2\nc,a,1\na,c,3\n",
        "1,2,1.5\n2,3,2\n3,1,1\n1,3,3\n",
        "up down fail\ndown up 2*fix\n",
    ];
    for text in lists {
        assert_refused(load(text), HINT);
    }

    for text in ["0.5,0.25,0.25\n0.5,0,0.5\n", "-a-b,a,b\nc,-1,1\nd,2,-2\n"] {
        let message = load(text).expect_err(text).to_string();
        assert!(!message.contains(HINT), "{message}");
    }
}

#[test]
fn a_file_of_another_format_is_told_what_is_read() {
    let files = [
        "3\n1 2 3\n4 5 6\n7 8 9\n",
        "16\n0 1 0.5\n0 2 0.5\n1 0 1\n",
        "1\n2 3\n4 5 6\n7 8 9 1\n2 3 4 5 6\n7 8 9 1 2 3\n4 5 6 7 8 9 1\n",
        "ctmc\n\nmodule queue\n  x : [0..3] init 0;\n  [] x<3 -> 2 : (x'=x+1);\nendmodule\n",
        "@type: DTMC\n@nr_states\n2\n@model\nstate 0 init\n\taction 0\n\t\t1 : 1\nstate 1\n\taction 0\n\t\t0 : 1\n",
        "STATES 2\nTRANSITIONS 2\n1 2 0.5\n2 1 1\n",
        "states: [a, b]\nrates:\n  - from: a\n    to: b\n    rate: 1\n",
        "digraph chain {\n  a -> b [label=0.5];\n  b -> a [label=1];\n}\n",
        "<html>\n<body>\n<p>Not found</p>\n</body>\n</html>\n",
    ];
    for text in files {
        let message = load(text).expect_err(text).to_string();
        assert!(
            message.starts_with("no reading fits") && message.contains("Matrix Market"),
            "{text}: {message}"
        );
    }

    for text in [
        "1,2\n3,4,5\n6,7,8\n",
        "1 2 3\n4 5\n6 7 8\n",
        "1,2,3\n4\n6,7,8\n",
    ] {
        let message = load(text).expect_err(text).to_string();
        assert!(message.starts_with("line "), "{message}");
    }
}

#[test]
fn a_rule_across_a_table_does_not_hide_its_header() {
    let texts = [
        "|   | c | a | b |\n|:--|--:|--:|--:|\n| a | 0 | -3 | 3 |\n| b | 5 | 1 | -6 |\n| c | -7 | 7 | 0 |\n",
        "state|c|a|b\n-|-|-|-\na|0|-3|3\nb|5|1|-6\nc|-7|7|0\n",
        "|   | 2 | 0 | 1 |\n|---|---|---|---|\n| 0 | 0 | -3 | 3 |\n| 1 | 5 | 1 | -6 |\n| 2 | -7 | 7 | 0 |\n",
        "+--+\n| | c | a | b |\n+==+\n| a | 0 | -3 | 3 |\n+--+\n| b | 5 | 1 | -6 |\n| c | -7 | 7 | 0 |\n+--+\n",
        "     c   a   b\n--  --  --  --\na    0  -3   3\nb    5   1  -6\nc   -7   7   0\n",
    ];
    for text in texts {
        let reading = load(text).unwrap_or_else(|error| panic!("{text:?}: {error}"));
        assert_eq!(reading.content.matrix, chain(), "{text:?}");
    }

    let moves = load("| from | to | rate |\n|:--|:--|--:|\n| a | b | 1 |\n| b | a | 2 |\n");
    assert_eq!(
        moves.unwrap().content.matrix,
        matrix([[-1.0, 2.0], [1.0, -2.0]])
    );
}

#[test]
fn the_name_of_an_index_does_not_hide_the_header() {
    let texts = [
        "to    c  a  b\nfrom\na  0 -3  3\nb  5  1 -6\nc -7  7  0\n",
        "      c  a  b\nold state\na  0 -3  3\nb  5  1 -6\nc -7  7  0\n",
        "to    2  0  1\nfrom\n0  0 -3  3\n1  5  1 -6\n2 -7  7  0\n",
        "new state  c  a  b\na  0 -3  3\nb  5  1 -6\nc -7  7  0\n",
        "new state  c  a  b\nold state\na  0 -3  3\nb  5  1 -6\nc -7  7  0\n",
        "new state  2  0  1\nold state\n0  0 -3  3\n1  5  1 -6\n2 -7  7  0\n",
        "to,c,a,b\nfrom,,,\na,0,-3,3\nb,5,1,-6\nc,-7,7,0\n",
    ];
    for text in texts {
        let reading = load(text).unwrap_or_else(|error| panic!("{text:?}: {error}"));
        assert_eq!(reading.content.matrix, chain(), "{text:?}");
    }

    let doubtful = load("c  a  b\nRates\nper hour\na  0 -3  3\nb  5  1 -6\nc -7  7  0\n").unwrap();
    assert!(doubtful.notes.concat().contains("in another order"));
}

#[test]
fn three_triplets_are_not_taken_for_a_matrix() {
    let texts = [
        "from_state,to_state,rate\n1,2,0.5\n2,3,1\n3,1,2\n",
        "Origin;Destination;Rate\n1;2;5\n2;3;1\n3;1;2\n",
        "# from to rate\n1 2 0.5\n2 3 1\n3 1 2\n",
        "  i j x\n1 2 1 1\n2 1 2 2\n3 3 2 3\n",
    ];
    for text in texts {
        assert_refused(load(text), "list of entries");
    }

    let printed = load("   from    to  rate\n0    up  down   1.0\n1  down    up   2.0\n");
    assert_eq!(
        printed.unwrap().content.matrix,
        matrix([[-1.0, 2.0], [1.0, -2.0]])
    );
}

#[test]
fn a_printed_frame_may_have_spaces_in_its_names_and_come_in_blocks() {
    let texts = [
        "         state 1  state 2  off\nstate 1  -3  3  0\nstate 2  1  -6  5\noff  7  0  -7\n",
        "> Q\n off state 1\nstate 1 0 -3\nstate 2 5 1\noff -7 7\n state 2\nstate 1 3\nstate 2 -6\noff 0\n",
        "  state 1  state 2  \\\nstate 1 -3 3\nstate 2 1 -6\noff 7 0\n\n  off\nstate 1 0\nstate 2 5\noff -7\n",
    ];
    for text in texts {
        let content = load(text)
            .unwrap_or_else(|error| panic!("{text:?}: {error}"))
            .content;
        assert_eq!(content.matrix, chain(), "{text:?}");
        assert_eq!(
            content.labels.unwrap(),
            ["state 1", "state 2", "off"],
            "{text:?}"
        );
    }
}
