//! The picture that stands for the 3D view, with the findings drawn over it.

use glam::{DVec3, Vec2};
use hybrep_engine::model::Model;
use hybrep_engine::picture::{Highlight, Picture, Shot, draw};
use hybrep_engine::topology::Colour;
use pdf_writer::types::{LineCapStyle, LineJoinStyle};
use pdf_writer::{Content, Name};

use super::contents::{Highlights, Mark};
use super::fonts::{show, width};
use super::layout::{WIDTH, rgb};
use crate::output::WriteError;

/// In points.
pub const SIZE: [f32; 2] = [WIDTH, 350.0];
pub const IMAGE: Name = Name(b"Picture");
const PIXELS_A_POINT: f32 = 3.0;
/// What is left of the faces that have no finding, so that those behind them show.
const OPACITY: f32 = 0.4;
const DOT: f32 = 2.2;
const BADGE: f32 = 6.0;
const MOST_BADGES: usize = 40;

pub fn picture(
    model: &Model,
    shot: &Shot,
    highlights: &Highlights,
    has_findings: bool,
) -> Result<Picture, WriteError> {
    let mut shot = shot.clone();
    shot.size = SIZE.map(|side| (side * PIXELS_A_POINT) as u32);
    shot.background = Colour([255; 4]);
    let highlight =
        |(&(body, face), &colour)| Highlight { instance: None, body, face: Some(face), colour };
    shot.highlights.extend(highlights.iter().map(highlight));
    if has_findings {
        shot.opacity = OPACITY;
    }
    Ok(draw(model, &shot)?)
}

/// Draws the picture, each finding's edges and dot, and the numbers of the first that have room.
pub fn content(picture: &Picture, marks: &[Mark]) -> Content {
    let mut page = Content::new();
    page.save_state().transform([SIZE[0], 0.0, 0.0, SIZE[1], 0.0, 0.0]);
    page.x_object(IMAGE).restore_state();
    page.set_line_cap(LineCapStyle::RoundCap).set_line_join(LineJoinStyle::RoundJoin);
    let project = |point: DVec3| {
        let at = picture.project(point).as_vec2() / PIXELS_A_POINT;
        Vec2::new(at.x, SIZE[1] - at.y).clamp(Vec2::splat(-1e4), Vec2::splat(1e4))
    };
    for mark in marks.iter().rev() {
        for line in &mark.lines {
            stroke(&mut page, line.iter().copied().map(project), 1.1, mark.colour());
        }
    }
    let mut badges: Vec<(Vec2, &Mark)> = Vec::new();
    for mark in marks {
        let at = project(mark.finding.position);
        let is_free = badges.iter().all(|other| other.0.distance(at) > 2.3 * BADGE);
        badges.extend((is_free && badges.len() < MOST_BADGES).then_some((at, mark)));
    }
    let dots = marks.iter().rev().map(|mark| (project(mark.finding.position), mark, DOT));
    for (at, mark, radius) in dots.chain(badges.iter().map(|&(at, mark)| (at, mark, BADGE))) {
        // A stroke of no length with round ends is a disc.
        stroke(&mut page, [at; 2], 2.0 * radius + 1.2, Colour([255; 4]));
        stroke(&mut page, [at; 2], 2.0 * radius, mark.colour());
    }
    page.set_fill_gray(1.0);
    for (at, mark) in badges {
        let number = mark.number.to_string();
        let size = (1.7 * BADGE / width(&number, 1.0)).min(7.5);
        let corner = [at.x - width(&number, size) / 2.0, at.y - 0.35 * size];
        show(&mut page, &number, size, corner, |_| ());
    }
    page
}

fn stroke(page: &mut Content, points: impl IntoIterator<Item = Vec2>, width: f32, colour: Colour) {
    let [red, green, blue] = rgb(colour);
    page.set_stroke_rgb(red, green, blue).set_line_width(width);
    for (index, at) in points.into_iter().enumerate() {
        _ = if index == 0 { page.move_to(at.x, at.y) } else { page.line_to(at.x, at.y) };
    }
    page.stroke();
}
