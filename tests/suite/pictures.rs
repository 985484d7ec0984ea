//! PNG output, and pictures in memory.

use std::f64::consts::PI;
use std::fs;
use std::io::Cursor;

use hybrep::glam::{DAffine3, DVec3};
use hybrep::picture::{Picture, Shot};
use hybrep::{Model, OpenOptions, Schedule, Settings};
use hybrep_engine::model::{Instance, NewInstance};
use hybrep_engine::picture::{DrawError, Highlight, Marker};
use hybrep_engine::topology::Colour;

use crate::support::{Scratch, assert_near, fixture, hybrep, sample};

fn meshed(name: &str) -> Model {
    let mut model = hybrep::open(fixture(name), &OpenOptions::default()).unwrap();
    hybrep::run(&mut model, Schedule::tessellation(), &Settings::default()).unwrap();
    model
}

fn shot(view: &str) -> Shot {
    let mut shot = Shot::default();
    (shot.size, shot.viewpoint, shot.background) =
        ([400, 300], view.parse().unwrap(), Colour([0; 4]));
    shot
}

fn pixel(picture: &Picture, point: [f64; 3]) -> [u8; 4] {
    let at = picture.project(point.into());
    picture.pixels()[at.y as usize * picture.size()[0] as usize + at.x as usize]
}

/// The size, the channels of a pixel, and the bytes.
fn decoded(path: &str) -> ([u32; 2], usize, Vec<u8>) {
    let mut reader = png::Decoder::new(Cursor::new(fs::read(path).unwrap())).read_info().unwrap();
    let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
    let frame = reader.next_frame(&mut bytes).unwrap();
    ([frame.width, frame.height], frame.color_type.samples(), bytes)
}

#[test]
fn a_sphere_is_a_disc_with_a_smooth_dark_outline() {
    let (scratch, flags) = (Scratch::new(), ["--size", "300x200", "--background", "transparent"]);
    let (size, channels, bytes) =
        decoded(&scratch.convert(&fixture("step/sphere.step"), "a.png", &flags));
    assert_eq!((size, channels), ([300, 200], 4));
    let covered: f64 = bytes.chunks(4).map(|pixel| f64::from(pixel[3]) / 255.0).sum();
    assert_near(covered, PI * 90.0 * 90.0, 0.01, "the disc");
    let rim: Vec<&[u8]> = bytes.chunks(4).filter(|pixel| (1..255).contains(&pixel[3])).collect();
    assert!(rim.len() > 500 && rim.iter().all(|pixel| pixel[0] < 140));
}

#[test]
fn the_file_has_the_background_and_is_the_same_on_any_number_of_threads() {
    let scratch = Scratch::new();
    let [one, three] = ["1", "3"].map(|threads| {
        let flags = ["--size", "333", "--background", "#102030", "--threads", threads];
        scratch.convert(&sample(), &format!("{threads}.png"), &flags)
    });
    assert!(fs::read(&one).unwrap() == fs::read(three).unwrap());
    let (size, channels, bytes) = decoded(&one);
    assert_eq!((size, channels, &bytes[..3]), ([333, 333], 3, &[0x10, 0x20, 0x30][..]));
}

#[test]
fn the_view_goes_by_the_up_axis() {
    let (scratch, plate) = (Scratch::new(), fixture("step/plate.step"));
    let covered = |view, up| {
        let flags = ["--size", "200", "--background", "none", "--view", view, "--up", up];
        let bytes = decoded(&scratch.convert(&plate, "a.png", &flags)).2;
        bytes.chunks(4).map(|pixel| f64::from(pixel[3]) / 255.0).sum::<f64>() / 9.0
    };
    assert_near(covered("front", "z"), 600.0, 0.04, "the side");
    assert_near(covered("top", "z"), 1800.0 - 50.0 * PI, 0.03, "the top");
    assert_near(covered("front", "y"), 1800.0 - 50.0 * PI, 0.03, "the top, as the front");
}

#[test]
fn bad_flags_are_refused() {
    let (scratch, plate) = (Scratch::new(), fixture("step/plate.step"));
    for flags in
        [["--size", "0x9"], ["--size", "99999"], ["--view", "0,91"], ["--background", "#12"]]
    {
        let output = scratch.path("a.png");
        hybrep(&[&["convert", &plate, "-o", &output], &flags[..]].concat())
            .exits(2)
            .says("expected");
    }
    let unmeshed = hybrep::open(plate, &OpenOptions::default()).unwrap();
    assert!(matches!(
        hybrep::picture::draw(&unmeshed, &shot("iso")),
        Err(DrawError::NotTessellated(_))
    ));
}

#[test]
fn colours_show_through_a_clear_part() {
    let picture = hybrep::picture::draw(&meshed("step/table.step"), &shot("top")).unwrap();
    let [clear, over_leg] = [[50.0, 30.0, 55.0], [5.0, 5.0, 55.0]].map(|at| pixel(&picture, at));
    assert!(clear[3] == 102 && clear[2] > 200 && clear[0] < 90, "{clear:?}");
    assert!(over_leg[3] == 255 && over_leg[0] > 130 && over_leg[2] > 90, "{over_leg:?}");
    let [left, right] = [0.0, 100.0].map(|x| picture.project(DVec3::new(x, 0.0, 0.0)));
    assert!(left.x < right.x && picture.project(DVec3::Y * 60.0).y < left.y);
}

#[test]
fn visible_edges_are_drawn_and_hidden_ones_are_not_even_when_mirrored() {
    let mut model = meshed("step/plate.step");
    for side in [1.0, -1.0] {
        let root = model.instances()[0];
        model.world_mut().get_mut::<Instance>(root).unwrap().placement =
            DAffine3::from_scale(DVec3::new(side, 1.0, 1.0));
        let picture = hybrep::picture::draw(&model, &shot("corner")).unwrap();
        let darkest = |y: f64, z: f64| {
            (0..20)
                .map(|step| pixel(&picture, [side * (3.0 + f64::from(step) / 10.0), y, z])[0])
                .min()
        };
        let top = darkest(4.0, 10.0).unwrap();
        assert!(top > 170 && darkest(0.0, 10.0).unwrap() < 130, "{top}");
        // The far lower edge lies behind the top.
        let centre = 30.0 * side - 13.0;
        let hidden =
            (0..40).map(|step| pixel(&picture, [centre + f64::from(step) / 20.0, 30.0, 0.0])[0]);
        assert!(hidden.min().unwrap() > 170);
    }
}

#[test]
fn highlights_and_markers_land_where_their_points_project() {
    let (model, mut shot) = (meshed("step/plate.step"), shot("corner"));
    let body = model.bodies(model.parts()[0])[0];
    let is_top = |face: &hybrep_engine::topology::Face| {
        face.surface().unwrap().project(DVec3::new(30.0, 7.0, 10.0), 0.0).1 < 1e-9
    };
    let face = model.brep(body).unwrap().faces.iter().position(is_top);
    shot.highlights.push(Highlight {
        instance: None,
        body,
        face,
        colour: Colour([255, 0, 0, 255]),
    });
    let green = Colour([0, 200, 0, 255]);
    shot.markers.push(Marker { point: DVec3::new(0.0, 30.0, 0.0), radius: 4.0, colour: green });
    shot.opacity = 0.2;
    let picture = hybrep::picture::draw(&model, &shot).unwrap();
    let top = pixel(&picture, [30.0, 7.0, 10.0]);
    assert!(top[0] > 200 && top[1] < 90 && top[3] == 255, "{top:?}");
    assert_eq!(pixel(&picture, [30.0, 0.0, 5.0])[3], 51);
    assert_eq!(pixel(&picture, [0.0, 30.0, 0.0]), green.0);
}

#[test]
fn instances_of_a_few_pixels_keep_their_area_and_are_not_blackened() {
    let mut model = meshed("step/rounded-cube.step");
    let part = model.parts()[0];
    for index in 1..4800 {
        let cell = DVec3::new(f64::from(index % 80), f64::from(index / 80), 0.0);
        let (name, placement) = (String::new(), DAffine3::from_translation(cell * 29.0));
        model.add_instance(NewInstance { name, parent: None, placement, part, colour: None });
    }
    let picture = hybrep::picture::draw(&model, &shot("top")).unwrap();
    let scale = picture.project(DVec3::X).x - picture.project(DVec3::ZERO).x;
    let covered: f64 = picture.pixels().iter().map(|pixel| f64::from(pixel[3]) / 255.0).sum();
    assert_near(covered, 4800.0 * 392.0 * scale * scale, 0.15, "the cubes");
    assert!(picture.pixels().iter().all(|pixel| pixel[3] < 255 || pixel[0] > 100));
}
