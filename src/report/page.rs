//! `report.html`: what each section says.

use super::Report;
use super::html::{Page, commands, paragraph, table, typeset};
use crate::analysis::{Answer, Given, VERSION};
use crate::table::shown;
use crate::text::escape_html;

/// The key of a section in the JSON, its title, and its body.
type Section = (&'static str, &'static str, fn(&Page<'_>) -> String);

const SECTIONS: &[Section] = &[
    ("blocks", "Block triangular form", blocks),
    ("spectrum", "Eigenvalues", spectrum),
    ("formulas", "Eigenvalues as formulas", formulas),
    ("jordan", "Jordan structure", jordan),
    (
        "exceptional",
        "Where the Jordan structure changes",
        exceptional,
    ),
    ("gap_curves", "The gap against the rates", gap_curves),
    ("floating", "What floating point makes of it", floating),
    ("stationary", "The stationary law", stationary),
    ("mixing", "Mixing", mixing),
];

pub(super) fn html(report: &Answer<Report>) -> String {
    let page = Page::of(report);
    let mut body = overview(&page);
    for &(key, title, section) in SECTIONS {
        let left_out = report
            .left_out
            .iter()
            .find(|left_out| left_out.section == key);
        let contents = match left_out {
            Some(left_out) => paragraph(&format!("Left out: {}.", escape_html(&left_out.reason))),
            None if page.has(&format!("/{key}")) => section(&page),
            None => continue,
        };
        body += &format!("<h2>{title}</h2>\n{contents}");
    }

    format!(
        include_str!("page.html"),
        title = escape_html(&report.inputs.to_string()),
        style = include_str!("page.css"),
        body = body,
        version = VERSION,
    )
}

fn overview(page: &Page<'_>) -> String {
    let mut html = match &page.report.inputs.given {
        Given::Model(given) => {
            let model = given.model.definition();
            let heading = format!(
                "<h1>The {}, n = {}</h1>\n",
                model.title,
                page.value("/inputs/n")
            );
            let states = "A state lists the balls in each bin, so there are 2<sup>n−1</sup> states. The generator M holds the \
                rates of all moves between them, and its eigenvalues tell how fast the chain forgets its start.";
            heading + &paragraph(&format!("{} {states}", model.description)) + &rates(page)
        }
        Given::Matrix(_) => matrix(page),
    };
    html += &commands(std::slice::from_ref(&page.report.command));

    html += "\n<div class=\"verdict\">";
    html += &page.paragraph(&["<strong>{/jordan/verdict}</strong>"]);
    html += &page.paragraph(&[
        "The gap is {/spectrum/gap}: in the long run the chain forgets its start like exp(−gap·t).",
        "The relaxation time, one over the gap, is {/spectrum/relaxation_time}.",
        "The normalized gap, the gap over the sum of the rates, is {/spectrum/normalized_gap}.",
        "The second modulus is {/spectrum/second_modulus}: in the long run, each step multiplies the memory of the start by \
         that. The absolute gap is {/spectrum/absolute_gap}.",
        "The timescale is {/spectrum/timescale} steps.",
        "The period is {/spectrum/period}.",
    ]);
    html += &page.paragraph(&[
        "The closed forms agree with the computed eigenvalues: {/closed_forms/spectrum_agrees}. \
         With the computed Jordan blocks: {/closed_forms/jordan_agrees}.",
    ]);
    for (list, kind) in [("/warnings", "Warning"), ("/notes", "Note")] {
        let remark = |remark: &str| {
            paragraph(&format!(
                "{kind}: {}.",
                page.value(&format!("{remark}/message"))
            ))
        };
        html += &page.each(list, remark).concat();
    }
    html + "</div>\n"
}

fn rates(page: &Page<'_>) -> String {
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

fn matrix(page: &Page<'_>) -> String {
    let mut html = match page.has("/inputs/matrix") {
        true => page.fill("<h1>The matrix in {/inputs/matrix}</h1>\n"),
        false => "<h1>A matrix</h1>\n".to_owned(),
    };
    let kind = match page.text("/spectrum/chain") {
        "generator" => {
            "It is the generator of a Markov chain: its entries are the rates of the moves between states."
        }
        "transition" => {
            "It is the transition matrix of a Markov chain: its entries are the chances of the moves in one step."
        }
        _ => "",
    };
    html += &page.paragraph(&[
        "It has order {/inputs/order}, and {/inputs/nonzeros} nonzero entries.",
        kind,
    ]);

    if let Some(values) = page.at("/inputs/set").as_object() {
        let setting = |name: &String| {
            format!(
                "{} = {}",
                escape_html(name),
                page.value(&format!("/inputs/set/{}", escape_html(name)))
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

fn blocks(page: &Page<'_>) -> String {
    let measures = [
        ("States", "/blocks/order"),
        ("Nonzero entries", "/blocks/nonzeros"),
        ("Block triangular", "/blocks/block_triangular"),
        ("Largest entry of A<sub>3</sub>", "/blocks/a3_norm"),
        (
            "Of A<sub>1</sub> off its diagonal",
            "/blocks/a1_off_diagonal_norm",
        ),
        ("Of A<sub>4</sub> − M<sub>n−1</sub>", "/blocks/a4_error"),
    ];
    let rows =
        measures.map(|(name, pointer)| format!("<td>{name}</td><td>{}</td>", page.value(pointer)));

    [
        paragraph(
            "The states come in pairs that differ only in their last ball. In the f/g basis, made of the differences and \
             the sums of those pairs, M splits into a diagonal block A<sub>1</sub> and the generator of n − 1 balls. \
             Repeating that step, called deflation, gives every eigenvalue.",
        ),
        table("<th>Measured in floating point</th><th></th>", &rows),
        page.figure(
            "pattern",
            "The nonzero entries of M, and of M′ = [A₁ A₂; A₃ A₄] in the f/g basis.",
        ),
    ]
    .concat()
}

fn spectrum(page: &Page<'_>) -> String {
    let Some(section) = &page.report.spectrum else {
        return String::new();
    };
    let spectrum = &section.spectrum;
    let has_names = spectrum
        .eigenvalues
        .iter()
        .any(|eigenvalue| !eigenvalue.names.is_empty());
    let sentences = [
        "Each eigenvalue is the rate, or the factor, at which one pattern in the law dies away, and its multiplicity counts \
         such patterns. The method is {/spectrum/method}.",
        when(
            has_names,
            "It is exact. Here y<sub>j</sub> = x<sub>0</sub> + … + x<sub>j</sub>.",
        ),
        when(
            !spectrum.complete && spectrum.roots.is_none(),
            "It finds only the slowest ones.",
        ),
        "The gap may be off by {/spectrum/evidence/gap_error}.",
    ];
    [
        page.paragraph(&sentences),
        page.figure("eigenvalues", "The eigenvalues and their multiplicities."),
        page.listing(
            "/spectrum/eigenvalues",
            &spectrum.eigenvalues,
            &shown::eigenvalues(),
        ),
        page.listing(
            "/spectrum/roots",
            spectrum.roots.as_deref().unwrap_or_default(),
            &shown::roots(),
        ),
    ]
    .concat()
}

/// The `sentence`, if it `applies`.
fn when(applies: bool, sentence: &str) -> &str {
    if applies { sentence } else { "" }
}

fn formulas(page: &Page<'_>) -> String {
    let eigenvalues = page
        .report
        .formulas
        .iter()
        .flat_map(|formulas| formulas.section.eigenvalues.clone());
    page.paragraph(&[
        "This section is for n = {/formulas/n}.",
        "These eigenvalues are linear in the parameters, whatever their values are. The number of others is \
         {/formulas/other_degree}. They were found modulo random primes, and are wrong with a chance of at most \
         {/formulas/evidence/failure_bound}.",
        "The others are the roots in {/formulas/variable} of {/formulas/other_factor}.",
    ]) + &page.listing("/formulas/eigenvalues", &eigenvalues.collect::<Vec<_>>(), &shown::formulas())
}

fn jordan(page: &Page<'_>) -> String {
    let Some(section) = &page.report.jordan else {
        return String::new();
    };
    let mut html = page.paragraph(&[
        "A multiple eigenvalue may have fewer eigenvectors (its geometric multiplicity) than copies (its algebraic one). \
         The copies then form Jordan blocks, and M is not diagonalizable. A block of size k decays like \
         t<sup>k−1</sup>e<sup>λt</sup>. The method is {/jordan/method}.",
        "The largest block has size {/jordan/largest_block}, and the number of distinct eigenvalues is \
         {/jordan/distinct_eigenvalues}.",
    ]);
    if let Some(polynomial) = section
        .minimal_polynomial
        .as_ref()
        .filter(|text| text.len() <= shown::LONGEST_POLYNOMIAL)
    {
        html += &paragraph(&format!(
            "The minimal polynomial is {}.",
            typeset(polynomial)
        ));
    }
    html += &page.figure(
        "jordan",
        "How many Jordan blocks of each size each eigenvalue has.",
    );
    html + &page.listing(
        "/jordan/eigenvalues",
        &section.structure.eigenvalues,
        &shown::blocks(),
    )
}

fn exceptional(page: &Page<'_>) -> String {
    let mut html = paragraph(
        "As one parameter varies and the others stay, eigenvalues meet at some special values. There they cross, or form \
         a Jordan block. The matrix is diagonalizable just where the number of distinct eigenvalues is the degree of \
         the minimal polynomial.",
    );
    for (index, result) in page.report.exceptional.iter().flatten().enumerate() {
        let section = format!("/exceptional/{index}");
        html += &paragraph(&format!(
            "<strong>{}</strong>",
            escape_html(&result.verdict)
        ));
        html.extend(shown::generic_line(&result.generic).map(|line| paragraph(&line)));
        html += &page.listing(
            &format!("{section}/points"),
            &result.points,
            &shown::special_points(result.complete),
        );
    }
    html
}

fn gap_curves(page: &Page<'_>) -> String {
    page.figure(
        "gap",
        "The gap as one parameter varies and the others stay. A curve ends where the matrix stops being a chain. \
         Each command draws one of the curves.",
    )
}

fn floating(page: &Page<'_>) -> String {
    let rings = page
        .report
        .floating
        .as_ref()
        .map_or(&[][..], |section| &section.rings);
    [
        page.paragraph(&["A Jordan block of size k leaves a floating-point solver about 16/k digits. \
             At n = {/floating/n}, a dense solver like LAPACK's is off by up to {/floating/largest_error}. \
             It scatters each multiple eigenvalue into rings, whose mean stays accurate."]),
        page.figure("rings", "The eigenvalues that a dense solver returns, over the exact ones."),
        page.listing("/floating/rings", rings, &shown::rings()),
        page.figure(
            "pseudospectrum",
            "Within the contour of level ε, each point is an eigenvalue of some matrix within ε of M. \
             The contours shrink slowly around a long Jordan block, and that is why rounding leaves rings.",
        ),
        page.paragraph(&["<strong>The floating-point staircase:</strong> {/floating/jordan/verdict}"]),
        page.paragraph(&["<strong>The exact route:</strong> {/floating/exact_jordan/verdict}"]),
        page.paragraph(&["They find the same blocks: {/floating/jordan/agrees_with_exact}."]),
        commands(&[page.text("/floating/command").to_owned()]),
    ]
    .concat()
}

fn stationary(page: &Page<'_>) -> String {
    let states = page
        .report
        .stationary
        .as_ref()
        .and_then(|law| law.section.states.as_ref());
    let has_several = page.at("/stationary/closed_classes").as_u64() > Some(1);
    let caption = match states {
        Some(_) => "The stationary law.",
        None => {
            "The expected balls in each bin, and the laws of the first bin and of the number of bins."
        }
    };
    let states: Vec<_> = states
        .into_iter()
        .flat_map(|states| states.iter())
        .collect();
    [
        page.paragraph(&[
            "This is the share of the time that the chain spends in each state, in the long run.",
            "It is found at n = {/stationary/n}.",
            "The method is {/stationary/method}, and the residual ‖Mπ‖ is {/stationary/residual}.",
            "New bins open at the mean rate {/stationary/front_speed}.",
            when(
                has_several,
                "There are {/stationary/closed_classes} closed classes, each with its own law.",
            ),
        ]),
        page.figure("stationary", caption),
        page.listing("/stationary/states", &states, &shown::states(has_several)),
    ]
    .concat()
}

fn mixing(page: &Page<'_>) -> String {
    let caption = match page.has("/mixing/coupling_bound") {
        true => {
            "The total variation distance, its bound from the grand coupling, and the decay that the gap alone suggests."
        }
        false => "The total variation distance, and the decay that the gap alone suggests.",
    };
    page.paragraph(&[
        "The distance to stationarity is the most by which the chance of any event differs from its long-run value.",
        match page.has("/mixing/n") {
            true => "At n = {/mixing/n}, from all balls in one bin, it falls to 1/4 at time {/mixing/mixing_time}.",
            false => "From the state {/mixing/from}, it falls to 1/4 at time {/mixing/mixing_time}.",
        },
        "The relaxation time is {/mixing/relaxation_time}.",
        "The method is {/mixing/method}, with an error of at most {/mixing/error_bound}.",
    ]) + &page.figure("mixing", caption)
}

#[cfg(test)]
mod tests {
    use crate::analysis::{MatrixSpec, ModelSpec, Process, Subject};
    use crate::formats::{ReadOptions, load_user_matrix_from};
    use crate::reading::Reading;
    use crate::report::Report;

    /// Between them, their reports have every value that the page can show.
    fn subjects() -> Vec<Subject> {
        let mut rates = Reading::whole("harmonic".parse::<crate::Recipe>().unwrap());
        rates.source = Some("rates.csv".to_owned());
        let board = ModelSpec::from(rates).subject(Process::Balls, Some(3));
        let mut other = ModelSpec::new("uniform".parse().unwrap(), Some(3));
        other.model = crate::Model::InfiniteBin;

        let matrix = |text: &str| {
            let mut reading =
                load_user_matrix_from(text.as_bytes(), &ReadOptions::default()).unwrap();
            reading.source = Some("a.csv".to_owned());
            MatrixSpec::from(reading)
                .set("a", "1/4".parse().unwrap())
                .unwrap()
                .subject()
        };
        let rounded = matrix("1-a,a,0\n0.333,0.333,0.333\n0,0.5,0.5\n");
        let subjects = [
            board,
            other.subject(Process::Balls, None),
            matrix("1-a,a\n1,0\n"),
            rounded,
        ];
        subjects.into_iter().map(Result::unwrap).collect()
    }

    #[test]
    fn each_pointer_on_the_page_leads_to_a_value_in_some_report() {
        let json =
            |subject: &Subject| serde_json::to_value(Report::new(subject, 0).unwrap()).unwrap();
        let reports: Vec<_> = subjects().iter().map(json).collect();

        let (source, _) = include_str!("page.rs").split_once("#[cfg(test)]").unwrap();
        let pointers: Vec<&str> = source
            .split(['"', '{', '}'])
            .filter(|text| {
                text.len() > 1
                    && text.starts_with('/')
                    && text
                        .chars()
                        .all(|c| c.is_ascii_alphanumeric() || "/_".contains(c))
            })
            .collect();
        assert!(pointers.len() > 40);

        // These are parts of longer pointers, or need matrices of a large order.
        let exempt = [
            "/message",
            "/inputs/set/",
            "/warnings",
            "/spectrum/roots",
            "/points",
            "/exceptional/",
        ];
        for pointer in pointers
            .into_iter()
            .filter(|pointer| !exempt.contains(pointer))
        {
            let has_it = |report: &serde_json::Value| {
                report
                    .pointer(pointer)
                    .is_some_and(|value| !value.is_null())
            };
            assert!(reports.iter().any(has_it), "{pointer}");
        }
    }
}
