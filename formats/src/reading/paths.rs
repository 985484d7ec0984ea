//! Paths as files write them, with either kind of slash.

/// Of the paths that a file offers for one other, so many are tried.
const MOST_ALTERNATIVES: usize = 32;

/// The last step of a path.
pub fn file_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or(path)
}

/// The name for a part that has none: its file's, with no folder or extension.
pub fn stem(path: &str) -> &str {
    let name = file_name(path);
    let name = name.strip_suffix(".gz").or_else(|| name.strip_suffix(".GZ")).unwrap_or(name);
    name.rsplit_once('.').map_or(name, |(stem, _)| stem)
}

/// Where the paths written in the file at `referrer` may lead, the likeliest first. An absolute path
/// is often of the author's machine, and files are often gathered in one folder, so each name is also
/// tried beside that file. Of a URL or a network share only the name counts.
pub fn candidates(referrer: &str, written: &[String]) -> Vec<String> {
    let written = written.iter().take(MOST_ALTERNATIVES).map(|path| path.replace('\\', "/"));
    let written: Vec<String> = written.collect();
    let is_relative = |path: &&String| !path.starts_with('/') && !path.contains(':');
    let relative = written.iter().filter(is_relative).map(String::as_str);
    let names = written.iter().filter_map(|path| file_name(path).rsplit(':').next());
    let absolute = written.iter().filter(|path| is_absolute(path)).cloned();
    let mut paths = Vec::new();
    for path in absolute.chain(relative.chain(names).map(|path| beside(referrer, path))) {
        if !paths.contains(&path) {
            paths.push(path);
        }
    }
    paths
}

/// Whether it starts at the root or at a drive, and so on this machine.
fn is_absolute(path: &str) -> bool {
    match path.as_bytes() {
        // Windows reaches other machines by `//host` and `/??/UNC/host`.
        [b'/', next, ..] => !b"/?".contains(next),
        [drive, b':', b'/', ..] => drive.is_ascii_alphabetic(),
        _ => false,
    }
}

/// A relative path, taken from the folder of the file at `referrer`.
fn beside(referrer: &str, path: &str) -> String {
    let mut steps: Vec<&str> = referrer.split('/').collect();
    steps.pop();
    let root = usize::from(is_absolute(referrer));
    for step in path.split('/') {
        match step {
            "" | "." => {}
            ".." if steps[root..].last().is_some_and(|last| *last != "..") => drop(steps.pop()),
            _ => steps.push(step),
        }
    }
    steps.join("/")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_caller_is_asked_for_local_paths_only() {
        for (referrer, written, expected) in [
            ("sub/top", r"..\..\lib\a", &["../lib/a", "sub/a"][..]),
            ("top", "/lib/../a", &["/lib/../a", "a"]),
            ("top", r"C:\lib\a", &["C:/lib/a", "a"]),
            ("/lib/top", "../../a", &["/../a", "/lib/a"]),
            ("top", "scheme://host/a", &["a"]),
            ("top", r"\\host\share\a", &["a"]),
            ("top", r"\??\UNC\host\a", &["a"]),
        ] {
            assert_eq!(candidates(referrer, &[written.to_owned()]), expected);
        }
    }
}
