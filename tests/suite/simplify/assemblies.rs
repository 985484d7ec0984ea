//! What stays of the gearbox and the pump, and why.

use hybrep::glam::DVec3;

use super::{Simplified, gearbox};
use crate::support::{Glb, Scratch, assert_near, sample};

const TRAIN: [&str; 4] = ["Large gear", "Small gear", "Lower shaft", "Upper shaft"];

fn simplified(flags: &[&str]) -> Simplified {
    Simplified::new(&gearbox(), "a.glb", flags)
}

/// The names of the instances in the file, sorted.
fn shown(run: &Simplified) -> Vec<String> {
    let objects = Glb::read(&run.path).objects();
    assert!(objects.iter().all(|it| it.soup.is_closed()));
    let mut names: Vec<String> =
        objects.iter().map(|it| it.name.rsplit('/').next().unwrap().to_owned()).collect();
    names.sort();
    names
}

fn has(run: &Simplified, name: &str) -> bool {
    shown(run).iter().any(|it| it == name)
}

#[test]
fn a_sealed_gearbox_loses_its_gears_and_keeps_its_flanges() {
    for lod in ["auto", "40", "0"] {
        let run = simplified(&["--lod", lod]);
        assert!(TRAIN.iter().all(|name| run.has_ground(name, "internal") && !has(&run, name)));
        assert!(["Inlet", "Outlet"].iter().all(|it| run.has_ground(it, "port") && has(&run, it)));
        let objects = Glb::read(&run.path).objects();
        let inlet = objects.iter().find(|it| it.name.ends_with("Inlet")).unwrap();
        assert_eq!(inlet.soup.euler_characteristic(), 2 - 2 * 5, "a bore and four bolt holes");
        let ports = run.json["ports"].as_array().unwrap().iter();
        let mut places: Vec<f64> = ports.map(|it| it["position"][0].as_f64().unwrap()).collect();
        places.sort_by(f64::total_cmp);
        assert_eq!(places.iter().map(|it| it.round()).collect::<Vec<_>>(), [-98.0, 98.0]);
    }
}

#[test]
fn a_part_that_holds_another_stays_until_that_goes() {
    let run = simplified(&["--lod", "0", "--drop", "Stem"]);
    assert_eq!(shown(&run), ["Cap", "Cover", "Housing", "Inlet", "Outlet", "Stem"]);
    assert_eq!(run.feature("Stem")["reason"], "other parts would be left floating");
    assert_eq!(run.json["findings"][0]["place"], "Stem of part \"Stem\"");
    let run = simplified(&["--lod", "100", "--drop", "Stem", "--drop", "Cap"]);
    assert_eq!(run.removed(), ["Cap", "Stem"]);
}

#[test]
fn the_pump_stays_in_one_piece_and_in_its_box() {
    let whole = Glb::read(&Scratch::new().convert(&sample(), "a.glb", &[])).soup().bounds();
    for lod in ["60", "30", "0"] {
        let glb = Glb::read(&Simplified::new(&sample(), "a.glb", &["--lod", lod]).path);
        for (found, expected) in glb.soup().bounds().into_iter().zip(whole) {
            assert!(((found - expected) / (whole[1] - whole[0])).abs().max_element() < 0.01);
        }
        let mut apart: Vec<_> = glb.objects().iter().map(|it| it.soup.bounds()).collect();
        assert!(apart.len() < 84, "nothing went at {lod}");
        let mut reached = apart.split_off(apart.len() - 1);
        while let Some([min, max]) = reached.pop() {
            let touches = |it: &mut [DVec3; 2]| (min - it[1]).max(it[0] - max).max_element() < 0.5;
            reached.extend(apart.extract_if(.., touches));
        }
        assert!(apart.is_empty(), "{apart:?} float at {lod}");
    }
}

#[test]
fn patterns_keep_and_drop_parts_assemblies_and_features() {
    let run = simplified(&["--lod", "100", "--drop", "bolt ?", "--keep", "Bolt 2"]);
    assert_eq!(run.removed(), ["Bolt 1", "Bolt 3", "Bolt 4"]);
    let run = simplified(&["--lod", "0", "--keep", "Train"]);
    assert!(TRAIN.iter().all(|name| has(&run, name)) && !has(&run, "Bolt 1"));
    let run = simplified(&["--lod", "100", "--drop", "Cover/blind hole", "--keep", "Impeller"]);
    assert_eq!(run.removed(), ["blind hole 1", "blind hole 2"]);
    assert_eq!(run.json["findings"][0]["place"], "keep \"Impeller\"");
}

#[test]
fn components_have_their_own_share() {
    let bolts = |run: &Simplified| shown(run).iter().filter(|it| it.starts_with("Bolt")).count();
    let lid_lost = |run: &Simplified| {
        run.features().iter().any(|it| it["part"] == "Cover" && it["fate"] == "removed")
    };
    let (together, each) =
        (simplified(&["--lod", "90"]), simplified(&["--lod", "90", "--per-component"]));
    assert_eq!((bolts(&together), lid_lost(&together)), (4, false), "what is hidden goes first");
    assert!(lid_lost(&each) || bolts(&each) < 4);
    let run = simplified(&["--lod", "100", "--component", "Lid=0"]);
    assert!(bolts(&run) == 0 && TRAIN.iter().all(|name| has(&run, name)));
    let run = simplified(&["--lod", "0", "--component", "Lid=100%"]);
    assert!(bolts(&run) == 4 && !has(&run, "Large gear"));
}

#[test]
fn given_ports_stay_even_if_they_are_hidden() {
    let ports = Scratch::new();
    let path = ports.write("ports.txt", "# The drive\nUpper sh*\n30, 0, 88, 4\n900 0 0\n");
    let run = simplified(&["--lod", "0", "--ports", &path, "--no-detect-ports"]);
    assert!(has(&run, "Upper shaft") && !has(&run, "Lower shaft"));
    assert!(!run.has_ground("Inlet", "port"));
    let sockets = run.features().iter().filter(|it| it["type"] == "blind hole");
    assert_eq!(sockets.map(|it| &it["fate"]).collect::<Vec<_>>(), ["protected", "removed"]);
    assert_eq!(run.json["findings"][0]["cause"], "no part is there");
}

#[test]
fn each_level_of_one_file_is_the_model_at_that_level() {
    let levels = Simplified::new(&gearbox(), "a.hbr", &["--lod", "20,100,70"]);
    let (mut volumes, mut apart) = (Vec::new(), 0);
    for (index, lod) in ["100", "70", "20"].into_iter().enumerate() {
        let alone = Simplified::new(&gearbox(), "a.hbr", &["--lod", lod]);
        assert_eq!(levels.json["levels"][index], alone.json["levels"][0]);
        volumes.push(levels.volume(&["--level", lod]));
        assert_near(volumes[index], alone.volume(&[]), 1e-5, lod);
        apart += alone.bytes().len();
    }
    assert!(volumes[0] != volumes[1] && volumes[1] != volumes[2]);
    assert!(levels.bytes().len() < apart * 3 / 4, "the levels share nothing");
}
