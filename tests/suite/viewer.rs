//! The viewer's server and page, as far as they need no browser. `tests/viewer` has the rest.

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Stdio};

use serde_json::{Value, json};

use crate::support::{Scratch, command, fixture, hybrep, sample};

struct Viewer {
    process: Child,
    host: String,
}

impl Viewer {
    fn of(input: &str) -> Self {
        let mut view = command(&["view", input, "--no-open", "--quiet"]);
        let (mut process, mut url) = (view.stdout(Stdio::piped()).spawn().unwrap(), String::new());
        BufReader::new(process.stdout.take().unwrap()).read_line(&mut url).unwrap();
        let port = url.trim_end().trim_end_matches('/').strip_prefix("http://127.0.0.1:").unwrap();
        Self { process, host: format!("127.0.0.1:{port}") }
    }

    /// The status and the body of the answer.
    fn send(&self, route: &str, headers: &str, body: &str) -> (u16, String) {
        let (mut stream, mut answer) = (TcpStream::connect(&self.host).unwrap(), String::new());
        let length = body.len();
        write!(stream, "{route} HTTP/1.1\r\n{headers}Content-Length: {length}\r\n\r\n{body}")
            .unwrap();
        stream.read_to_string(&mut answer).unwrap();
        (answer[9..12].parse().unwrap(), answer.split_once("\r\n\r\n").unwrap().1.into())
    }

    fn ask(&self, route: &str, body: &str) -> (u16, String) {
        self.send(route, &format!("Host: {}\r\n", self.host), body)
    }

    fn markup(&self) -> Value {
        serde_json::from_str(&self.ask("GET /markup", "").1).unwrap()
    }
}

impl Drop for Viewer {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

#[test]
fn only_its_own_page_is_answered_and_only_on_its_routes() {
    let viewer = Viewer::of(&fixture("step/plate.step"));
    let (own, named) = (&viewer.host, viewer.host.replace("127.0.0.1", "localhost"));
    for (headers, status) in [
        (format!("Host: {named}\r\nOrigin: http://{named}\r\n"), 200),
        (String::new(), 403),
        (format!("Host: {}\r\n", own.replace("127.0.0.1", "localhost.example")), 403),
        (format!("Host: {own}\r\nHost: other.example\r\n"), 403),
        (format!("Host: {own}\r\nOrigin: http://other.example\r\n"), 403),
        (format!("Host: {own}\r\nOrigin: http://localhost\r\n"), 403),
        (format!("Host: {own}\r\nOrigin: null\r\n"), 403),
    ] {
        for route in ["GET /", "GET /scene", "GET /markup", "PUT /markup/label-a"] {
            assert_eq!(viewer.send(route, &headers, "{}").0, status, "{route} {headers}");
        }
    }
    for route in ["GET /plate.step", "GET /../cone.step", "PUT /markup/other", "POST /scene"] {
        assert_eq!(viewer.ask(route, "{}").0, 404, "{route}");
    }
    assert_eq!(viewer.ask("PUT /markup/label-a", "[1]").0, 400);
    assert_eq!(viewer.ask("PUT /markup/label-a", &" ".repeat(5 << 20)).0, 413);
    assert_eq!(viewer.markup(), json!({ "file": null, "marks": { "label-a": {} } }));
}

#[test]
fn the_tree_comes_first_and_every_coarse_mesh_before_any_fine_one() {
    let scene = Viewer::of(&sample()).ask("GET /scene", "").1;
    let kind = |line: &str| {
        let record: Value = serde_json::from_str(line).unwrap();
        (record["type"].as_str().unwrap().to_owned(), record["facts"].is_object())
    };
    let kinds: Vec<_> = scene.lines().map(kind).collect();
    let runs = kinds.chunk_by(|a, b| a == b).map(|run| (&*run[0].0, run[0].1, run.len()));
    let expected = [("tree", false, 1), ("mesh", false, 19), ("mesh", true, 19), ("end", false, 1)];
    assert_eq!(runs.collect::<Vec<_>>(), expected);
}

#[test]
fn two_viewers_keep_each_others_labels_and_deleting_them_gives_the_old_file() {
    let scratch = Scratch::new();
    let file = scratch.path("pump.hbr");
    hybrep(&["simplify", &sample(), "-o", &file, "--lod", "100,40"]).exits(0);
    let before = fs::read(&file).unwrap();
    let [first, second] = [&file, &file].map(|file| Viewer::of(file));
    assert_eq!(first.ask("PUT /markup/label-a", r#"{"text":"Ø 50"}"#).0, 200);
    assert_eq!(second.ask("PUT /markup/view-b", "{}").0, 200);
    let marks = json!({ "label-a": { "text": "Ø 50" }, "view-b": {} });
    assert_eq!(Viewer::of(&file).markup(), json!({ "file": "pump.hbr", "marks": marks }));
    for route in ["DELETE /markup/view-b", "DELETE /markup/label-a"] {
        assert_eq!(first.ask(route, "").0, 200);
    }
    assert_eq!(fs::read(&file).unwrap(), before);
    assert_eq!(scratch.listing(), ["pump.hbr"]);
}

#[test]
fn a_file_that_was_replaced_or_is_read_only_is_left_alone() {
    let scratch = Scratch::new();
    let file = scratch.convert(&fixture("step/plate.step"), "a.hbr", &[]);
    let viewer = Viewer::of(&file);
    let other = fs::read(scratch.convert(&fixture("step/cone.step"), "a.hbr", &[])).unwrap();
    let refuses = |words: &str| {
        let (status, reason) = viewer.ask("PUT /markup/label-a", "{}");
        assert!(status == 409 && reason.contains(words), "{status} {reason}");
        assert_eq!(fs::read(&file).unwrap(), other);
    };
    refuses("another model");
    let mut permissions = fs::metadata(&file).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(&file, permissions).unwrap();
    refuses("read-only");
}

#[test]
fn a_page_is_the_same_on_any_number_of_threads() {
    let scratch = Scratch::new();
    let page = |threads| fs::read(scratch.convert(&sample(), "a.html", &["--threads", threads]));
    assert!(page("1").unwrap() == page("3").unwrap());
}

#[test]
fn a_missing_input_a_taken_port_and_a_report_that_is_no_page_are_refused() {
    hybrep(&["view", "missing.step", "--no-open"]).exits(2).says("cannot open");
    let viewer = Viewer::of(&fixture("step/plate.step"));
    let port = viewer.host.split_once(':').unwrap().1;
    hybrep(&["view", &sample(), "--no-open", "--port", port]).exits(2).says("cannot listen");
    hybrep(&["clash", &sample(), "--report", "a.pdf"]).exits(2).says("must end in .html");
}
