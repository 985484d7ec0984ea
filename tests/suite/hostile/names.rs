//! Names that would be syntax in some format, if they were written as they are.

use std::fs;
use std::io::Read;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use flate2::read::GzDecoder;
use serde_json::Value;

use crate::pdf::reader::Pdf;
use crate::support::{Glb, Scratch, fixture, hybrep, read_obj};

const NAME: &str =
    r#"=1+1,"a" </script><b x='y'>&amp;]]><!-- ');#1=A(/* \X2\00E9\X0\ }{ %20~2 ) Tj ( é轴🔩\"#;
/// A piece of it that has no place in HTML or XML.
const TAG: &str = "<b x=";

/// A plate with holes whose part and feature have the name.
fn named(scratch: &Scratch) -> String {
    fs::copy(fixture("step/plate.step"), scratch.path("plate.step")).unwrap();
    let name = NAME.replace('&', "&amp;").replace('<', "&lt;").replace('"', "&quot;");
    let feature =
        format!(r#"<Feature name="{name}" kind="{name}" sign="additive" solid="plate.step"/>"#);
    let history =
        format!(r#"<FeatureHistory version="1" name="{name}">{feature}</FeatureHistory>"#);
    scratch.write("in.xml", history)
}

fn has_name(value: &Value) -> bool {
    match value {
        Value::Array(items) => items.iter().any(has_name),
        Value::Object(members) => members.values().any(has_name),
        other => other == NAME,
    }
}

/// A review page has the name in its packed scene, and nowhere else.
#[track_caller]
fn assert_page(path: &str) {
    let page = fs::read_to_string(path).unwrap();
    assert!(!page.contains(TAG));
    let packed = page.split(r#"id="scene">"#).nth(1).unwrap().split('<').next().unwrap();
    let mut scene = String::new();
    GzDecoder::new(&STANDARD.decode(packed).unwrap()[..]).read_to_string(&mut scene).unwrap();
    let records: Vec<Value> = scene.lines().map(|line| line.parse().unwrap()).collect();
    assert!(records.iter().any(has_name));
}

#[test]
fn a_name_comes_back_from_each_format_that_we_read() {
    let scratch = Scratch::new();
    let input = named(&scratch);
    let outputs = [("a.hbr", &[][..]), ("a.hbx", &[]), ("a.step", &[]), ("a.glb", &[])];
    for (output, flags) in
        outputs.into_iter().chain([("a.wrl", &[][..]), ("b.wrl", &["--vrml", "1"])])
    {
        let output = scratch.convert(&input, output, flags);
        assert!(has_name(&hybrep(&["info", &output, "--json"]).exits(0).json()), "{output}");
    }
}

#[test]
fn a_name_is_text_to_other_readers() {
    let scratch = Scratch::new();
    let input = named(&scratch);
    let convert = |output| scratch.convert(&input, output, &[]);
    assert!(has_name(&Glb::read(&convert("a.glb")).json));
    assert_eq!(read_obj(&convert("a.obj"))[0].name, NAME.replace([' ', '#', '\\'], "_"));
    assert!(!fs::read_to_string(convert("a.vtu")).unwrap().contains(TAG));
    hybrep(&["info", &convert("a.cgns")]).exits(0);
    assert_page(&convert("a.html"));
    let pdf = Pdf::read(&convert("a.pdf"));
    assert!(pdf.nodes.iter().any(|node| node.name == NAME));
    assert!(!pdf.text.contains(" ) Tj ( "), "a string has ended at the name's bracket");
}

#[test]
fn a_name_is_text_in_reports() {
    let scratch = Scratch::new();
    let (input, output) = (named(&scratch), scratch.path("a.glb"));
    let report = |name: &str| {
        let path = scratch.path(name);
        hybrep(&["simplify", &input, "-o", &output, "--lod", "100", "--report", &path]).exits(0);
        fs::read_to_string(path).unwrap()
    };
    assert!(has_name(&report("a.json").parse().unwrap()));
    let page = report("a.html");
    assert!(
        !page.contains(TAG) && page.contains("&lt;/script&gt;&lt;b x=&apos;y&apos;&gt;&amp;amp;")
    );
    // The apostrophe keeps a spreadsheet from taking it for a formula.
    let cell = format!("\"'{}\",", NAME.replace('"', "\"\""));
    assert!(report("a.csv").lines().nth(1).unwrap().starts_with(&cell.repeat(3)));

    let stored = scratch.convert(&input, "a.hbr", &[]);
    hybrep(&["check", &stored, "--report", &scratch.path("check.html")]).exits(0);
    assert_page(&scratch.path("check.html"));
}

/// A stored model keeps the control characters that other readers take out.
#[test]
fn a_line_break_in_a_name_starts_no_statement() {
    let scratch = Scratch::new();
    let mut xml = String::new();
    let packed = fs::read(scratch.convert(&fixture("step/cone.step"), "a.hbx", &[])).unwrap();
    flate2::read::ZlibDecoder::new(&packed[..]).read_to_string(&mut xml).unwrap();
    let input = scratch.write("b.hbx", xml.replace("\"cone\"", r#""a\u000aINJECTED\u001b[2J""#));
    for output in ["a.step", "a.wrl", "a.obj"] {
        let text = fs::read_to_string(scratch.convert(&input, output, &[])).unwrap();
        assert!(text.contains("INJECTED") && !text.contains("\nINJECTED"), "{output}");
    }
    let shown = hybrep(&["info", &input]).exits(0).stdout;
    assert!(
        shown.contains("INJECTED") && !shown.contains("\nINJECTED") && !shown.contains('\u{1b}')
    );
}
