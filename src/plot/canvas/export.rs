//! A figure's panels and layers as JSON, for other plotting libraries.

use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::{Value, json};

use super::geometry::{PIXELS_PER_MILLIMETRE, Point, Size};
use super::panel::{ColourBar, Layer, Panel, Place, Shape};
use super::scale::{Kind, Scale};
use super::scene::Scene;
use super::theme::{self, Colour, Stroke};

/// For each panel, `crowded_out` has the indices of the labels that found no room.
pub(super) fn scene(scene: &Scene, page: Size, crowded_out: &[Vec<usize>]) -> Value {
    let panels = scene.panels.iter().zip(crowded_out);
    json!({
        "title": scene.title,
        "columns": scene.columns,
        "size": [page.width / PIXELS_PER_MILLIMETRE, page.height / PIXELS_PER_MILLIMETRE],
        "panels": panels.map(|(own, left_out)| panel(own, left_out)).collect::<Value>(),
    })
}

fn panel(panel: &Panel, left_out: &[usize]) -> Value {
    let mut layers = Vec::new();
    for (index, own) in panel.layers.iter().enumerate() {
        if left_out.binary_search(&index).is_err() {
            let entry = panel.legend.iter().find(|entry| entry.layer == index);
            let mut described = layer(own);
            described["name"] = json!(entry.map(|entry| &entry.name));
            layers.push(described);
        }
    }

    json!({
        "title": panel.title,
        "x": scale(&panel.x),
        "y": scale(&panel.y),
        "frame": panel.has_frame,
        "grid": panel.has_grid,
        "equal_scales": panel.keeps_its_shape(),
        "colour_bar": panel.colour_bar.as_ref().map(colour_bar),
        "layers": layers,
    })
}

fn scale(scale: &Scale) -> Value {
    let (kind, ticks) = match &scale.kind {
        Kind::Linear => ("linear", &[][..]),
        Kind::Whole => ("whole", &[][..]),
        Kind::Logarithmic => ("logarithmic", &[][..]),
        Kind::Marked(ticks) => ("marked", &ticks[..]),
    };
    json!({
        "kind": kind,
        "label": scale.label,
        "limits": [scale.value(0.0), scale.value(1.0).min(f64::MAX)],
        "is_limited": scale.is_limited,
        "ticks": ticks.iter().map(|tick| json!([tick.at, tick.text])).collect::<Value>(),
    })
}

fn colour_bar(bar: &ColourBar) -> Value {
    let band = |band: usize| colour(theme::shade((band as f64 + 0.5) / bar.bands as f64));
    json!({
        "scale": scale(&bar.scale),
        "colours": (0..bar.bands).map(band).collect::<Value>(),
    })
}

fn layer(layer: &Layer) -> Value {
    match layer {
        Layer::Line(line, own) => {
            json!({"kind": "line", "points": points(line), "stroke": stroke(*own)})
        }
        Layer::Vertical(x, own) => json!({"kind": "vertical", "x": x, "stroke": stroke(*own)}),
        Layer::Segments(ends, own) => {
            json!({"kind": "segments", "points": points(ends.as_flattened()), "stroke": stroke(*own)})
        }
        Layer::Marks(marks, own, ink) => {
            json!({"kind": "marks", "points": points(marks), "shape": shape(*own), "colour": colour(*ink)})
        }
        Layer::Arrow(ends, ink) => {
            json!({"kind": "arrow", "points": points(ends), "colour": colour(*ink)})
        }
        Layer::Box(corners, ink) => {
            json!({"kind": "box", "points": points(corners), "colour": colour(*ink)})
        }
        Layer::Label(at, text, place, ink) => {
            let place = match place {
                Place::On => "on",
                Place::Above => "above",
                Place::Below => "below",
                Place::Upright => "upright",
            };
            json!({"kind": "label", "points": points(&[*at]), "text": text, "place": place, "colour": colour(*ink)})
        }
        Layer::Raster(raster) => {
            let channels = |&Colour(red, green, blue): &Colour| [red, green, blue];
            let bytes: Vec<u8> = raster.pixels.iter().flat_map(channels).collect();
            json!({"kind": "raster", "points": points(&raster.corners), "size": raster.size, "rgb": BASE64_STANDARD.encode(bytes)})
        }
    }
}

fn points(points: &[Point]) -> Value {
    points.iter().map(|at| json!([at.x, at.y])).collect()
}

fn shape(shape: Shape) -> Value {
    match shape {
        Shape::Dot(radius) => json!({"kind": "dot", "radius": radius}),
        Shape::Ring(radius) => json!({"kind": "ring", "radius": radius}),
        Shape::Cross => json!({"kind": "cross", "radius": Shape::CROSS_REACH}),
    }
}

fn stroke(stroke: Stroke) -> Value {
    json!({
        "colour": colour(stroke.colour),
        "width": stroke.width,
        "dash": stroke.dash.map(|dash| [dash.length, dash.space]),
    })
}

fn colour(Colour(red, green, blue): Colour) -> Value {
    json!(format!("#{red:02x}{green:02x}{blue:02x}"))
}
