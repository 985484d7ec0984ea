use std::io;
use std::sync::Mutex;

use hybrep_engine::model::{Model, Severity};

use super::support::*;
use crate::ReadError;
use crate::ReadOptions;
use crate::step::read;

/// An assembly that places the file at each path, the first at x = 1.
fn assembly(name: &str, paths: &[&str]) -> String {
    let component = |(index, path): (usize, &&str)| {
        let id = 100 * (index + 1);
        let reference = format!(
            "#{0}=DOCUMENT_FILE('','','',$,'',$);#{1}=APPLIED_DOCUMENT_REFERENCE(#{0},'',(#{id}));
             #{2}=APPLIED_EXTERNAL_IDENTIFICATION_ASSIGNMENT('{path}',$,{{EXTERNAL_SOURCE(IDENTIFIER(''))}},(#{0}));",
            id + 20, id + 21, id + 22
        );
        product(id, "Stand-in", "#4", "#1")
            + &usage(id + 10, 10, id, index as f64 + 1.0)
            + &reference
    };
    text(
        &(product(10, name, "", "#1")
            + &paths.iter().enumerate().map(component).collect::<String>()),
    )
}

fn ball() -> String {
    text(&product(10, "Ball", BALL, "#2"))
}

/// The model, and the paths that were asked for.
fn read_among(root: &str, files: &[(&str, String)]) -> (Result<Model, ReadError>, Vec<String>) {
    let asked = Mutex::new(Vec::new());
    let fetch = |path: &str| {
        asked.lock().unwrap().push(path.to_owned());
        let found = files.iter().find(|(name, _)| *name == path);
        found.map(|(_, text)| text.clone().into_bytes()).ok_or(io::ErrorKind::NotFound.into())
    };
    let model = read(
        root.as_bytes(),
        &ReadOptions { name: "top.stp", external: Some(&fetch), ..ReadOptions::default() },
    );
    (model, asked.into_inner().unwrap())
}

#[test]
fn each_file_is_read_once_relative_to_the_file_that_names_it() {
    let files = [
        ("sub/group.stp", assembly("Group", &["../ball.stp"])),
        ("ball.stp", format!("\u{feff}{}", ball())),
    ];
    let (model, asked) = read_among(&assembly("Top", &[r"sub\\group.stp", "./ball.stp"]), &files);
    let model = model.unwrap();
    assert_eq!(asked, ["sub/group.stp", "ball.stp"]);
    assert_eq!(
        layout(&model),
        [("Top", 0.0), ("use 110", 1.0), ("use 110", 2.0), ("use 210", 2.0)]
    );
    let parts: Vec<&str> = model.parts().iter().map(|&part| model.name(part)).collect();
    assert_eq!(parts, ["Top", "Group", "Ball"]);
}

#[test]
fn an_absolute_path_is_also_looked_for_beside_the_file_that_names_it() {
    let root = assembly("Top", &[r"C:\\cad\\ball.stp", "/home/cad/ball.stp"]);
    let (model, asked) = read_among(&root, &[("ball.stp", ball())]);
    assert_eq!(model.unwrap().report().findings, []);
    assert_eq!(asked, ["C:/cad/ball.stp", "ball.stp", "/home/cad/ball.stp"]);
}

#[test]
fn a_missing_damaged_or_empty_file_is_lost_by_name() {
    let files =
        [("ball.stp", ball()), ("cut.stp", ball()[..300].to_owned()), ("empty.stp", text(""))];
    let root = assembly("Top", &["gone.stp", "cut.stp", "empty.stp", "ball.stp", "drawing.pdf"]);
    let losses = findings(&read_among(&root, &files).0.unwrap(), Severity::Lost);
    assert_eq!(losses.len(), 3, "{losses:?}");
    assert!(losses[0].starts_with(r#"file "gone.stp" of part "Stand-in""#));
    assert!(losses[1].contains("cut.stp") && losses[1].contains("truncated"));
    assert!(losses[2].contains("empty.stp"));
}

#[test]
fn an_assembly_with_none_of_its_files_is_an_error_that_names_one() {
    assert!(
        try_read(&assembly("Top", &["ball.stp"])).unwrap_err().to_string().contains("ball.stp")
    );
}

#[test]
fn files_that_refer_to_each_other_are_refused() {
    let files = [("group.stp", assembly("Group", &["top.stp"]))];
    let error = read_among(&assembly("Top", &["group.stp"]), &files).0.unwrap_err();
    assert!(
        error.cause().contains("contains itself") && error.cause().contains("Group"),
        "{error}"
    );
}

#[test]
fn a_product_may_list_its_document_itself() {
    let root = text(
        "#10=PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS('','',$,$,({DOCUMENT('ball.stp','','',$)}));",
    );
    assert_eq!(layout(&read_among(&root, &[("ball.stp", ball())]).0.unwrap()), [("Ball", 0.0)]);
}
