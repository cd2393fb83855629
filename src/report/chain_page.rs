//! `report.html` for a user's matrix or the infinite-bin model: what each section says.

use super::html::{Page, commands, escape, paragraph, table};
use super::page::Section;

/// A table shows at most so many rows. The JSON has them all.
const MOST_ROWS: usize = 40;

pub(super) const SECTIONS: [Section; 6] = [
    Section {
        key: "spectrum",
        title: "Eigenvalues",
        body: spectrum,
    },
    Section {
        key: "formulas",
        title: "Eigenvalues as formulas",
        body: formulas,
    },
    Section {
        key: "jordan",
        title: "Jordan structure",
        body: jordan,
    },
    Section {
        key: "gap_curves",
        title: "The gap against the parameters",
        body: gap_curves,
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

pub(super) fn overview(page: &Page<'_>, command: &str) -> String {
    let mut html = if page.has("/inputs/model") {
        model(page)
    } else {
        matrix(page)
    };
    html += &commands(&[command.to_owned()]);

    html += "\n<div class=\"verdict\">";
    if page.has("/jordan") {
        html += &page.paragraph("<strong>{/jordan/verdict}</strong>");
    }
    if page.has("/spectrum/gap") {
        html += &page.paragraph(
            "The gap is {/spectrum/gap}. In the long run the chain forgets its start like exp(−gap·t), \
             by a factor e in each relaxation time, {/spectrum/relaxation_time}.",
        );
    }
    if page.has("/spectrum/second_modulus") {
        html += &page.paragraph(
            "The second modulus is {/spectrum/second_modulus}: in the long run, each step multiplies the memory \
             of the start by that. The absolute gap is {/spectrum/absolute_gap}, the timescale \
             {/spectrum/timescale} steps, and the period {/spectrum/period}.",
        );
    }
    for list in ["/warnings", "/notes"] {
        let kind = if list == "/warnings" {
            "Warning"
        } else {
            "Note"
        };
        html += &page
            .each(list, |remark| {
                page.paragraph(&format!("{kind}: {{{remark}/message}}."))
            })
            .concat();
    }
    html + "</div>\n"
}

fn model(page: &Page<'_>) -> String {
    [
        page.fill("<h1>The infinite-bin model, n = {/inputs/n}</h1>\n"),
        paragraph(
            "A row of bins holds n balls, which are counted from the first bin on. Ball j + 1 is drawn at the rate x<sub>j</sub>, \
             and a new ball drops into the bin in front of it. If it was in the first bin, a new bin opens. \
             The last ball then leaves.",
        ),
        super::page::rates(page),
    ]
    .concat()
}

fn matrix(page: &Page<'_>) -> String {
    let mut html = match page.has("/inputs/matrix") {
        true => page.fill("<h1>The matrix in {/inputs/matrix}</h1>\n"),
        false => "<h1>A matrix</h1>\n".to_owned(),
    };
    let kind = match page.text("/spectrum/chain") {
        "generator" => {
            " It is the generator of a Markov chain: its entries are the rates of the moves between states."
        }
        "transition" => {
            " It is the transition matrix of a Markov chain: its entries are the chances of the moves in one step."
        }
        _ => "",
    };
    html += &page.paragraph(&format!(
        "It has order {{/inputs/order}}, and {{/inputs/nonzeros}} nonzero entries.{kind}"
    ));

    if let Some(values) = page.at("/inputs/set").as_object() {
        let setting = |name: &String| {
            format!(
                "{} = {}",
                escape(name),
                page.value(&format!("/inputs/set/{}", escape(name)))
            )
        };
        let settings: Vec<String> = values.keys().map(setting).collect();
        html += &format!(
            "<p class=\"long\">Parameters: {}.</p>\n",
            settings.join(", ")
        );
    }
    html
}

/// A table of the first items of the list at `pointer`.
fn listing(
    page: &Page<'_>,
    pointer: &str,
    header: &[&str],
    row: impl Fn(&str) -> String,
) -> String {
    let length = page.at(pointer).as_array().map_or(0, Vec::len);
    let rows: Vec<String> = (0..length.min(MOST_ROWS))
        .map(|index| row(&format!("{pointer}/{index}")))
        .collect();
    match length {
        0 => String::new(),
        1..=MOST_ROWS => table(header, &rows),
        _ => {
            table(header, &rows)
                + &paragraph("These are the first rows. The file report.json has more.")
        }
    }
}

/// "At n = 8. " for a section about a smaller model, and nothing for a matrix.
fn size(page: &Page<'_>, section: &str) -> String {
    let pointer = format!("/{section}/n");
    if page.has(&pointer) {
        format!("At n = {}. ", page.value(&pointer))
    } else {
        String::new()
    }
}

fn spectrum(page: &Page<'_>) -> String {
    let mut evidence = page.fill("Each eigenvalue is the rate, or the factor, at which one pattern in the law dies away. The method is {/spectrum/method}.");
    if page.at("/spectrum/complete") == false {
        evidence += " It finds only the slowest ones.";
    }
    if page.has("/spectrum/evidence/gap_error") {
        evidence += &page.fill(" The gap may be off by {/spectrum/evidence/gap_error}.");
    }

    let row = |eigenvalue: &str| page.cells(eigenvalue, &["re", "im", "multiplicity"]);
    [
        paragraph(&evidence),
        page.figure("eigenvalues", "The eigenvalues."),
        listing(
            page,
            "/spectrum/eigenvalues",
            &["Real part", "Imaginary part", "Multiplicity"],
            row,
        ),
    ]
    .concat()
}

fn formulas(page: &Page<'_>) -> String {
    let row = |eigenvalue: &str| page.cells(eigenvalue, &["expression", "multiplicity"]);
    let text = page.fill(
        "These eigenvalues are linear in the parameters, whatever their values are. The number of others is \
         {/formulas/other_degree}. They were found modulo random primes, and are wrong with a chance of at most \
         {/formulas/evidence/failure_bound}.",
    );
    paragraph(&(size(page, "formulas") + &text))
        + &listing(
            page,
            "/formulas/eigenvalues",
            &["Eigenvalue", "Multiplicity"],
            row,
        )
}

fn jordan(page: &Page<'_>) -> String {
    let mut text = page.fill(
        "A Jordan block of size k slows its pattern's decay by a factor t<sup>k−1</sup>, and leaves a floating-point \
         solver about 16/k digits of its eigenvalue. The method is {/jordan/method}.",
    );
    if page.has("/jordan/largest_block") {
        text += &page.fill(
            " The largest block has size {/jordan/largest_block}, and the number of distinct eigenvalues is {/jordan/distinct_eigenvalues}.",
        );
    }
    paragraph(&text) + &page.figure("jordan", "The Jordan blocks of each eigenvalue.")
}

fn gap_curves(page: &Page<'_>) -> String {
    page.figure(
        "gap",
        "The gap as one parameter varies and the others stay. A curve ends where the matrix stops being a chain. \
         Each command draws one of the curves, and gives its errors.",
    )
}

fn stationary(page: &Page<'_>) -> String {
    let mut text = size(page, "stationary");
    text += &page.fill(
        "This is the share of the time that the chain spends in each state, in the long run. \
         The method is {/stationary/method}, and the residual {/stationary/residual}.",
    );
    if page.has("/stationary/front_speed") {
        text += &page.fill(" New bins open at the mean rate {/stationary/front_speed}.");
    }
    if page.at("/stationary/closed_classes").as_u64() > Some(1) {
        text += &page
            .fill(" There are {/stationary/closed_classes} closed classes, each with its own law.");
    }

    let row = |state: &str| page.cells(state, &["state", "class", "probability"]);
    [
        paragraph(&text),
        page.figure("stationary", "The stationary law."),
        listing(
            page,
            "/stationary/states",
            &["State", "Closed class", "Probability"],
            row,
        ),
    ]
    .concat()
}

fn mixing(page: &Page<'_>) -> String {
    let start = match page.has("/inputs/model") {
        true => "all balls in one bin".to_owned(),
        false => page.fill("the state {/mixing/from}"),
    };
    let text = page.fill(
        "the distance to the stationary law falls to 1/4 at time {/mixing/mixing_time}. That distance is the most by which \
         the chance of any event differs from its stationary value. The method is {/mixing/method}, with an error of at most \
         {/mixing/error_bound}.",
    );
    paragraph(&format!("{}From {start}, {text}", size(page, "mixing")))
        + &page.figure(
            "mixing",
            "The total variation distance, and the decay that the gap alone suggests.",
        )
}
