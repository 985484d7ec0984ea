//! What is done to whole pixels: soft shadow in corners, the background, and markers.

use std::f32::consts::TAU;

use glam::{DVec2, IVec2, Vec2, Vec3, Vec4};
use rayon::prelude::*;

use super::canvas::Pixel;
use super::raster::between;
use crate::topology::Colour;

/// Pixels in a square of this side look in different directions, and share what they find.
const WEAVE: usize = 4;
const LOOKS: usize = 8;
/// How far a face shades its surroundings, as a share of the picture's size.
const SHADOW_REACH: f32 = 0.035;
const SHADOW_STRENGTH: f32 = 1.3;
const DARKEST_SHADOW: f32 = 0.45;

/// The colours of the picture, each over the `background`.
pub(super) fn finish(pixels: &[Pixel], width: usize, background: Colour) -> Vec<[u8; 4]> {
    let (shadows, height) = (shadows(pixels, width), pixels.len() / width);
    let background = premultiplied(background);
    let finished = |(index, pixel): (usize, &Pixel)| {
        let colour = Vec4::from(pixel.colour.map(f32::from)) / 255.0;
        let (mut sum, mut count) = (0.0, 0.0_f32);
        if colour.w > 0.0 {
            let near = |at: usize, side| at.saturating_sub(WEAVE / 2)..(at + WEAVE / 2).min(side);
            for row in near(index / width, height) {
                for other in near(index % width, width).map(|column| row * width + column) {
                    // Shadow must not spread to a face in front or behind.
                    if (pixels[other].depth - pixel.depth).abs() < 4.0 * WEAVE as f32 {
                        (sum, count) = (sum + shadows[other], count + 1.0);
                    }
                }
            }
        }
        let light = 1.0 - (SHADOW_STRENGTH * sum / count.max(1.0)).min(DARKEST_SHADOW);
        straight((colour.truncate() * light).extend(colour.w) + background * (1.0 - colour.w))
    };
    pixels.par_iter().enumerate().map(finished).collect()
}

/// For each pixel, the share of its sky that faces nearby cover.
fn shadows(pixels: &[Pixel], width: usize) -> Vec<f32> {
    let size = IVec2::new(width as i32, (pixels.len() / width) as i32);
    let reach = (SHADOW_REACH * (pixels.len() as f32).sqrt()).max(2.0);
    let all = WEAVE * WEAVE * LOOKS;
    let spiral = |step: usize| {
        let (sin, cos) = libm::sincosf(step as f32 * TAU * 0.381_966);
        (Vec2::new(cos, sin) * (1.5 + reach * step as f32 / all as f32)).round().as_ivec2()
    };
    let offsets: Vec<IVec2> = (0..all).map(spiral).collect();
    let shadow = |(index, pixel): (usize, &Pixel)| {
        if !pixel.depth.is_finite() {
            return 0.0;
        }
        let (column, row) = (index % width, index / width);
        let normal = Vec3::from(pixel.normal.map(f32::from)) / 127.0;
        let cover = |&offset: &IVec2| {
            let at = IVec2::new(column as i32, row as i32) + offset;
            let is_within = at.cmpge(IVec2::ZERO).all() && at.cmplt(size).all();
            let depth = is_within.then(|| pixels[(at.y * size.x + at.x) as usize].depth);
            let way = offset.as_vec2().extend(depth.filter(|it| it.is_finite())? - pixel.depth);
            let length = way.length();
            // The facets of a smooth face lean a little against its normals.
            let rise = (way.dot(normal) / length - 0.15).max(0.0);
            Some(rise * (1.0 - length / (3.0 * reach)).max(0.0))
        };
        let own = offsets[row % WEAVE * WEAVE + column % WEAVE..].iter().step_by(WEAVE * WEAVE);
        own.filter_map(cover).sum::<f32>() / LOOKS as f32
    };
    pixels.par_iter().enumerate().map(shadow).collect()
}

/// Paints a disc with a smooth rim.
pub(super) fn dot(
    pixels: &mut [[u8; 4]],
    width: usize,
    centre: DVec2,
    radius: f64,
    colour: Colour,
) {
    let span = |at: f64, side| between(at - radius - 1.0, at + radius + 1.0, side);
    for row in span(centre.y, pixels.len() / width) {
        for column in span(centre.x, width) {
            let distance = centre.distance(DVec2::new(column as f64, row as f64) + 0.5);
            let paint = premultiplied(colour) * (radius + 0.5 - distance).clamp(0.0, 1.0) as f32;
            let pixel = &mut pixels[row * width + column];
            *pixel = straight(paint + premultiplied(Colour(*pixel)) * (1.0 - paint.w));
        }
    }
}

fn premultiplied(colour: Colour) -> Vec4 {
    let unit = Vec4::from(colour.0.map(f32::from)) / 255.0;
    unit.with_w(1.0) * unit.w
}

fn straight(colour: Vec4) -> [u8; 4] {
    let unit = (colour.truncate() / colour.w.max(1e-9)).extend(colour.w);
    (unit * 255.0 + 0.5).to_array().map(|channel| channel as u8)
}
