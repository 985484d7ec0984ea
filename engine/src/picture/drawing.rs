//! Shares a picture out among tiles.

use std::sync::atomic::{AtomicUsize, Ordering};

use glam::{DAffine3, DVec2, DVec3};
use rayon::prelude::*;

use super::camera::SAMPLES;
use super::canvas::{Pixel, TILE};
use super::finishing::{dot, finish};
use super::raster::between;
use super::shot::{DrawError, Marker, Shot};
use super::stage::Stage;
use super::tile::draw_tile;
use crate::model::{Model, Progress};
use crate::topology::Colour;

/// A drawn model.
#[derive(Clone, Debug, PartialEq)]
pub struct Picture {
    size: [u32; 2],
    pixels: Vec<[u8; 4]>,
    camera: DAffine3,
}

impl Picture {
    /// Its width and height.
    pub fn size(&self) -> [u32; 2] {
        self.size
    }

    /// sRGB and opacity, row after row from the top left. The colours are not premultiplied.
    pub fn pixels(&self) -> &[[u8; 4]] {
        &self.pixels
    }

    /// Where a point of the model's frame is, in pixels from the top left corner.
    pub fn project(&self, point: DVec3) -> DVec2 {
        self.camera.transform_point3(point).truncate() / SAMPLES as f64
    }
}

/// Draws a tessellated model.
pub fn draw(model: &Model, shot: &Shot) -> Result<Picture, DrawError> {
    if !shot.size.iter().all(|side| Shot::SIDES.contains(side)) {
        return Err(DrawError::Size);
    }
    let stage = Stage::new(model, shot)?;
    let [width, height] = shot.size.map(|side| side as usize);
    let (across, down) = (width.div_ceil(TILE), height.div_ceil(TILE));
    let tiles = sort_into_tiles(&stage, [across, down]);
    let (done, progress) = (AtomicUsize::new(0), Progress::of(model.world()));
    let mut pixels = vec![Pixel::EMPTY; width * height];
    pixels.par_chunks_mut(width * TILE).enumerate().for_each(|(row, band)| {
        let drawn = |column: usize| {
            let actors = Some(&tiles[row * across + column]).filter(|it| !it.is_empty())?;
            Some((column * TILE, draw_tile(&stage, actors, [column * TILE, row * TILE])))
        };
        for (left, tile) in (0..across).into_par_iter().filter_map(drawn).collect::<Vec<_>>() {
            for (line, own) in band.chunks_mut(width).zip(tile.chunks(TILE)) {
                line[left..].iter_mut().zip(own).for_each(|(pixel, own)| *pixel = *own);
            }
        }
        progress.report("draw", done.fetch_add(1, Ordering::Relaxed) + 1, down);
    });
    let pixels = finish(&pixels, width, shot.background);
    let mut picture = Picture { size: shot.size, pixels, camera: stage.camera };
    for &Marker { point, radius, colour } in &shot.markers {
        let centre = picture.project(point);
        dot(&mut picture.pixels, width, centre, 1.3 * radius, Colour([255; 4]));
        dot(&mut picture.pixels, width, centre, radius, colour);
    }
    Ok(picture)
}

/// The actors that may show on each tile.
fn sort_into_tiles(stage: &Stage, counts: [usize; 2]) -> Vec<Vec<u32>> {
    let mut tiles = vec![Vec::new(); counts[0] * counts[1]];
    let (side, apron) = ((TILE * SAMPLES) as f64, stage.line_width + 3.0);
    for (actor, index) in stage.actors.iter().zip(0..) {
        let (min, max) =
            ((actor.bounds.min - apron) / side - 1.0, (actor.bounds.max + apron) / side);
        for row in between(min.y, max.y, counts[1]) {
            for column in between(min.x, max.x, counts[0]) {
                tiles[row * counts[0] + column].push(index);
            }
        }
    }
    tiles
}
