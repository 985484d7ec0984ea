use std::fs;
use std::io::Write;
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use hybrep_benches::Layout;

use crate::support::{Scratch, command, fixture, generated};

const SIGINT: i32 = 2;
const SIGTERM: i32 = 15;

fn stop(mut child: Child, signal: i32) {
    let kill = format!("kill -{signal} {}", child.id());
    assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    assert_eq!(child.wait().unwrap().signal(), Some(signal));
}

#[test]
fn a_signal_while_writing_leaves_the_old_output_and_nothing_else() {
    let scratch = Scratch::new();
    // Left alone, it would write hundreds of megabytes.
    let layout = Layout::Nested { levels: 2, fan: 200 };
    let input = generated(&scratch, &fixture("step/rounded-cube.step"), layout);
    let output = scratch.write("out.obj", "old");
    for (signal, flags) in [(SIGINT, &[][..]), (SIGTERM, &["--max-memory", "1GB"])] {
        let mut child = command(&["convert", &input, "-o", &output]).args(flags).spawn().unwrap();
        while !scratch.listing().iter().any(|name| name.starts_with(".hybrep-")) {
            assert_eq!(child.try_wait().unwrap(), None, "it ended before it was seen to write");
            std::thread::sleep(Duration::from_millis(1));
        }
        stop(child, signal);
        assert_eq!(scratch.listing(), ["in.step", "out.obj"]);
        assert_eq!(fs::read(&output).unwrap(), b"old");
    }
}

#[test]
fn a_signal_stops_a_read_that_would_never_end() {
    let scratch = Scratch::new();
    let mut convert = command(&["convert", "/dev/stdin", "-o", &scratch.path("out.hbr")]);
    let mut child = convert.stdin(Stdio::piped()).spawn().unwrap();
    let mut pipe = child.stdin.take().unwrap();
    // More than a pipe holds, so the reading has begun.
    pipe.write_all(&vec![b' '; 2 << 20]).unwrap();
    stop(child, SIGINT);
    assert_eq!(scratch.listing(), [""; 0]);
}
