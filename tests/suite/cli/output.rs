use std::fs;

use crate::support::{Run, Scratch, command, fixture, hybrep, with_room};

#[test]
fn an_unusable_output_is_refused_before_the_input_is_opened() {
    let scratch = Scratch::new();
    fs::create_dir(scratch.path("folder.glb")).unwrap();
    for (output, cause) in [
        ("a.fbx", ".glb, .stl, .obj or .wrl"),
        ("glb", ".glb, .stl, .obj or .wrl"),
        ("absent/a.glb", "folder does not exist"),
        ("folder.glb", "not a regular file"),
    ] {
        let (input, output) = (scratch.path("absent.step"), scratch.path(output));
        hybrep(&["convert", &input, "-o", &output]).exits(2).says(&output).says(cause);
    }
}

#[test]
fn the_input_is_never_overwritten() {
    let (scratch, model) = (Scratch::new(), fs::read(fixture("step/table.step")).unwrap());
    for (input, output) in [("a.glb", "./a.glb"), ("b.mtl", "b.obj")] {
        let input = scratch.write(input, &model);
        hybrep(&["convert", &input, "-o", &scratch.path(output)]).exits(2).says("it is the input");
        assert!(fs::read(input).unwrap() == model);
    }
}

#[test]
fn a_failure_leaves_an_existing_output_as_it_was() {
    let scratch = Scratch::new();
    let (input, output) =
        (scratch.write("cut.step", "ISO-10303-21;"), scratch.write("a.obj", "old"));
    hybrep(&["convert", &input, "-o", &output]).exits(2);
    fs::create_dir(scratch.path("a.mtl")).unwrap();
    hybrep(&["convert", &fixture("step/table.step"), "-o", &output]).exits(2).says("a.mtl");
    assert_eq!(fs::read(output).unwrap(), b"old");
    assert_eq!(scratch.listing(), ["a.mtl", "a.obj", "cut.step"]);
}

#[test]
fn a_bare_output_name_goes_to_the_current_folder() {
    let scratch = Scratch::new();
    let mut convert = command(&["convert", &fixture("step/cone.step"), "-o", "a.glb"]);
    Run::from(convert.current_dir(scratch.path("")).output().unwrap()).exits(0);
    assert_eq!(scratch.listing(), ["a.glb"]);
}

#[cfg(unix)]
#[test]
fn a_new_output_has_normal_permissions_and_a_replaced_one_keeps_its_own() {
    use std::os::unix::fs::PermissionsExt;
    let (scratch, input) = (Scratch::new(), fixture("step/cone.step"));
    let mode = |path: &str| fs::metadata(path).unwrap().permissions().mode() & 0o777;
    let output = scratch.convert(&input, "a.glb", &[]);
    assert_eq!(mode(&output), mode(&scratch.write("normal", "")));
    fs::set_permissions(&output, fs::Permissions::from_mode(0o640)).unwrap();
    assert_eq!(mode(&scratch.convert(&input, "a.glb", &[])), 0o640);
}

#[cfg(unix)]
#[test]
fn an_output_that_is_a_link_stays_one() {
    let scratch = Scratch::new();
    let real = scratch.write("real.glb", "old");
    std::os::unix::fs::symlink(&real, scratch.path("link.glb")).unwrap();
    let link = scratch.convert(&fixture("step/cone.step"), "link.glb", &[]);
    assert!(fs::symlink_metadata(link).unwrap().is_symlink());
    assert!(fs::read(real).unwrap().starts_with(b"glTF"));
}

#[test]
fn closed_pipes_are_no_failure() {
    let input = fixture("step/table.step");
    for flag in ["--timings", "--json"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut info = command(&["info", &input, flag]);
        let status = info.stdout(writer.try_clone().unwrap()).stderr(writer).status().unwrap();
        assert_eq!(status.code(), Some(0));
    }
}

#[cfg(unix)]
#[test]
fn running_out_of_room_is_an_error_that_leaves_the_old_file() {
    let scratch = Scratch::new();
    for name in ["a.glb", "a.step", "a.html"] {
        let output = scratch.write(name, "old");
        let run = with_room(1, &["convert", &fixture("step/rounded-cube.step"), "-o", &output]);
        run.exits(2).says(&format!("cannot write {output}: "));
        assert_eq!(fs::read(output).unwrap(), b"old");
    }
    assert_eq!(scratch.listing(), ["a.glb", "a.html", "a.step"]);
}
