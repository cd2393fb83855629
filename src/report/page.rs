//! `report.html`: what each section says.

use super::html::{Page, commands, escape, paragraph, table, typeset};
use super::{Report, chain_page};
use crate::analysis::{Answer, VERSION};

pub(super) struct Section {
    /// Its key in the JSON.
    pub key: &'static str,
    pub title: &'static str,
    pub body: fn(&Page<'_>) -> String,
}

const SECTIONS: [Section; 7] = [
    Section {
        key: "blocks",
        title: "Block triangular form",
        body: blocks,
    },
    Section {
        key: "spectrum",
        title: "Eigenvalues",
        body: spectrum,
    },
    Section {
        key: "jordan",
        title: "Jordan structure",
        body: jordan,
    },
    Section {
        key: "gap_curves",
        title: "The gap against the rates",
        body: gap_curves,
    },
    Section {
        key: "floating",
        title: "What floating point makes of it",
        body: floating,
    },
    Section {
        key: "stationary",
        title: "The stationary law",
        body: stationary,
    },
    Section {
        key: "mixing",
        title: "Mixing",
        body: mixing,
    },
];

pub(super) fn html(report: &Answer<Report>) -> String {
    let page = Page {
        json: serde_json::to_value(report).unwrap_or_default(),
        figures: &report.figures,
    };

    let (mut body, sections) = match report.closed_forms {
        Some(_) => (overview(&page, &report.command), &SECTIONS[..]),
        None => (
            chain_page::overview(&page, &report.command),
            &chain_page::SECTIONS[..],
        ),
    };
    for section in sections {
        body += &format!("<h2>{}</h2>\n", section.title);
        if page.has(&format!("/{}", section.key)) {
            body += &(section.body)(&page);
        } else {
            let left_out = report
                .left_out
                .iter()
                .find(|left_out| left_out.section == section.key);
            let reason = left_out.map_or("there is only one state", |left_out| &left_out.reason);
            body += &paragraph(&format!("Left out: {}.", escape(reason)));
        }
    }

    format!(
        include_str!("page.html"),
        title = escape(&report.inputs.to_string()),
        style = include_str!("page.css"),
        body = body,
        version = VERSION,
    )
}

pub(super) fn rates(page: &Page<'_>) -> String {
    let mut rates = page
        .each("/inputs/rates", |rate| page.value(rate))
        .join(", ");
    if page.has("/inputs/rates_file") {
        rates += &page.fill(", from the file {/inputs/rates_file}");
    }
    if page.at("/inputs/rounded") == true {
        rates += ". Irrational rates were rounded to f64, and then taken as exact";
    }
    format!("<p class=\"long\">Rates x<sub>0</sub>, x<sub>1</sub>, …: {rates}.</p>\n")
}

fn overview(page: &Page<'_>, command: &str) -> String {
    [
        page.fill("<h1>The Hilbert-Galton board, n = {/inputs/n}</h1>\n"),
        paragraph(
            "A row of bins holds n balls. At the rate x<sub>j</sub> a new ball drops into bin j, or for j = 0 into a new \
             first bin, and the last ball leaves. A state lists the balls in each bin, so there are 2<sup>n−1</sup> states. \
             The generator M holds the rates of all moves between them, and its eigenvalues tell how fast the board forgets its start.",
        ),
        rates(page),
        commands(&[command.to_owned()]),
        "\n<div class=\"verdict\">".to_owned(),
        page.paragraph("<strong>{/jordan/verdict}</strong>"),
        page.paragraph(
            "The gap is {/spectrum/gap}, the normalized gap {/spectrum/normalized_gap}, \
             and the relaxation time {/spectrum/relaxation_time}. The gap is the slowest rate of forgetting. \
             The normalized gap is the gap over the sum of the rates, and the relaxation time is one over the gap.",
        ),
        page.paragraph(
            "The closed forms agree with the computed eigenvalues: {/closed_forms/spectrum_agrees}. \
             With the computed Jordan blocks: {/closed_forms/jordan_agrees}.",
        ),
        "</div>\n".to_owned(),
    ]
    .concat()
}

fn blocks(page: &Page<'_>) -> String {
    let measures = [
        ("States", "order"),
        ("Nonzero entries", "nonzeros"),
        ("Block triangular", "block_triangular"),
        ("Largest entry of A<sub>3</sub>", "a3_norm"),
        ("Of A<sub>1</sub> off its diagonal", "a1_off_diagonal_norm"),
        ("Of A<sub>4</sub> − M<sub>n−1</sub>", "a4_error"),
    ];
    let rows =
        measures.map(|(name, key)| format!("<td>{name}</td>{}", page.cells("/blocks", &[key])));

    [
        paragraph(
            "The states come in pairs that differ only in their last ball. In the f/g basis, made of the differences and \
             the sums of those pairs, M splits into a diagonal block A<sub>1</sub> and the generator of n − 1 balls. \
             Repeating that step, called deflation, gives every eigenvalue.",
        ),
        table(&["Measured in floating point", ""], &rows),
        page.figure(
            "pattern",
            "The nonzero entries of M, and of M′ = [A₁ A₂; A₃ A₄] in the f/g basis.",
        ),
    ]
    .concat()
}

fn spectrum(page: &Page<'_>) -> String {
    let row = |eigenvalue: &str| {
        page.name_cell(eigenvalue) + &page.cells(eigenvalue, &["re", "multiplicity"])
    };

    [
        paragraph("Each eigenvalue is the rate at which one pattern in the law dies away, and its multiplicity counts such patterns. \
             They come from deflation, in exact arithmetic. Here y<sub>j</sub> = x<sub>0</sub> + … + x<sub>j</sub>."),
        page.figure("eigenvalues", "The eigenvalues and their multiplicities."),
        table(&["Eigenvalue", "Value", "Multiplicity"], &page.each("/spectrum/eigenvalues", row)),
    ]
    .concat()
}

fn jordan(page: &Page<'_>) -> String {
    let count_by_size = |blocks: &str| {
        let count = page.value(&format!("{blocks}/count"));
        let size = page.value(&format!("{blocks}/size"));
        format!("<span>{count}×{size}</span>")
    };
    let row = |eigenvalue: &str| {
        let multiplicities = page.cells(eigenvalue, &["multiplicity", "geometric_multiplicity"]);
        let list = page
            .each(&format!("{eigenvalue}/blocks"), count_by_size)
            .join(" + ");
        format!(
            "{}{multiplicities}<td class=\"list\">{list}</td>",
            page.name_cell(eigenvalue)
        )
    };
    let header = [
        "Eigenvalue",
        "Algebraic",
        "Geometric",
        "Blocks (count × size)",
    ];
    let polynomial = typeset(page.text("/jordan/minimal_polynomial"));

    [
        paragraph(&format!(
            "A multiple eigenvalue may have fewer eigenvectors (its geometric multiplicity) than copies (its algebraic one). \
             The copies then form Jordan blocks, and M is not diagonalizable. A block of size k decays like \
             t<sup>k−1</sup>e<sup>λt</sup>. The blocks are found by the sparse staircase on the triangular form, in exact arithmetic. \
             The minimal polynomial is {polynomial}."
        )),
        page.figure(
            "jordan",
            "How many Jordan blocks of each size each eigenvalue has.",
        ),
        table(&header, &page.each("/jordan/eigenvalues", row)),
    ]
    .concat()
}

fn gap_curves(page: &Page<'_>) -> String {
    page.figure(
        "gap",
        "The gap and the normalized gap as one rate varies and the others stay. \
         Each point evaluates the eigenvalues that deflation found. Each command draws one of the curves.",
    )
}

fn floating(page: &Page<'_>) -> String {
    let row = |ring: &str| {
        let eigenvalue = format!("{ring}/eigenvalue");
        let multiplicity = page.cells(&eigenvalue, &["multiplicity"]);
        page.name_cell(&eigenvalue) + &multiplicity + &page.cells(ring, &["error", "mean_error"])
    };
    let header = [
        "Eigenvalue",
        "Multiplicity",
        "Error of the ring",
        "Of its mean",
    ];

    [
        page.paragraph(
            "A Jordan block of size k leaves a floating-point solver about 16/k digits. \
             At n = {/floating/n}, a dense solver like LAPACK's is off by up to {/floating/largest_error}. \
             It scatters each multiple eigenvalue into rings, whose mean stays accurate.",
        ),
        page.figure("rings", "The eigenvalues that a dense solver returns, over the exact ones."),
        table(&header, &page.each("/floating/rings", row)),
        page.figure(
            "pseudospectrum",
            "Within the contour of level ε, each point is an eigenvalue of some matrix within ε of M. \
             The contours shrink slowly around a long Jordan block, and that is why rounding leaves rings.",
        ),
        page.paragraph("<strong>The floating-point staircase:</strong> {/floating/jordan/verdict}"),
        page.paragraph("<strong>The exact route:</strong> {/floating/exact_jordan/verdict}"),
        page.paragraph("They find the same blocks: {/floating/jordan/agrees_with_exact}."),
        commands(&[page.text("/floating/command").to_owned()]),
    ]
    .concat()
}

fn stationary(page: &Page<'_>) -> String {
    [
        page.paragraph(
            "This is the share of the time that the board spends in each state, in the long run. \
             It is found at n = {/stationary/n}, by a recurrence without subtraction. \
             The residual ‖Mπ‖ is {/stationary/residual}.",
        ),
        page.figure(
            "stationary",
            "The expected balls in each bin, and the laws of the first bin and of the number of bins.",
        ),
    ]
    .concat()
}

fn mixing(page: &Page<'_>) -> String {
    [
        page.paragraph(
            "The distance to stationarity is the most by which the chance of any event differs from its long-run value. \
             At n = {/mixing/n}, from all balls in one bin, it falls to 1/4 \
             at time {/mixing/mixing_time}. The relaxation time is {/mixing/relaxation_time}. \
             The distances come from uniformization, with an error of at most {/mixing/error_bound}.",
        ),
        page.figure(
            "mixing",
            "The total variation distance, its bound from the grand coupling, \
             and the decay that the gap alone suggests.",
        ),
    ]
    .concat()
}
