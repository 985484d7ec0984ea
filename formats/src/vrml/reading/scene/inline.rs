//! Other files. They are looked for beside the one that names them, and never on a network.

use std::sync::Arc;

use percent_encoding::percent_decode;

use super::item::State;
use super::walker::{Walked, Walker};
use crate::reading::{candidates, printable};
use crate::unpack;

use crate::vrml::reading::syntax::{Document, Node};

impl Walker<'_> {
    /// The item of the first file that can be had of those in `field`.
    pub(super) fn inline(&mut self, node: &Arc<Node>, field: &str) -> Walked {
        self.once(node, &State::default(), |this| {
            let path = |url: &[u8]| printable(&percent_decode(url).decode_utf8_lossy());
            let written: Vec<String> = node.words(field).iter().map(|url| path(url)).collect();
            let paths = candidates(this.open_files.last().map_or("", |file| file), &written);
            let mut first_cause = None;
            for path in paths {
                if let Some(&item) = this.files.get(&path) {
                    return Ok(item);
                }
                match this.load(&path) {
                    Ok(document) => {
                        this.open_files.push(path.as_str().into());
                        let item = this.document(document)?;
                        this.open_files.pop();
                        this.files.insert(path, item);
                        return Ok(item);
                    }
                    Err(cause) => {
                        _ = first_cause.get_or_insert(format!("cannot include {path}: {cause}"))
                    }
                }
            }
            first_cause.inspect(|cause| this.lose(node, cause));
            Ok(None)
        })
    }

    fn load(&mut self, path: &String) -> Result<Document, String> {
        if self.open_files.iter().any(|open| **open == **path) {
            return Err("it includes itself".to_owned());
        }
        let bytes = self.options.fetch_any(std::slice::from_ref(path))?;
        let text = unpack(&bytes).map_err(|error| error.to_string())?;
        self.scene.bytes += text.len();
        let document = Document::parse(&text, self.copies).map_err(|error| error.to_string())?;
        self.copies = document.copies;
        Ok(document)
    }
}
