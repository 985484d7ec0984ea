//! Where the labels and views of a served model are kept: in its .hbr file, or else in memory.

use std::error::Error;
use std::fs::{self, File};
use std::io::{Read, Write};
use std::path::{Path, PathBuf};

use hybrep_engine::model::{Attachment, Attachments, Model};
use hybrep_formats::hbr;
use serde_json::{Map, Value, json};

use crate::files::{Staged, Unfinished};
use crate::viewer::Mark;

/// Enough to recognise a format by.
const SIGNATURE_BYTES: u64 = 16;

pub struct Store {
    attachments: Vec<Attachment>,
    file: Option<Home>,
}

struct Home {
    path: PathBuf,
    /// The file as it was when the model was read.
    original: Vec<u8>,
    unfinished: Unfinished,
}

impl Store {
    /// For a model that has just been read from `input`.
    pub fn new(model: &Model, input: &Path, unfinished: Unfinished) -> Self {
        let attachments = model.world().get_resource::<Attachments>().cloned().unwrap_or_default();
        let file =
            plain_hbr(input).map(|original| Home { path: input.into(), original, unfinished });
        Self { attachments: attachments.0, file }
    }

    pub fn is_in_file(&self) -> bool {
        self.file.is_some()
    }

    pub fn describe(&self) -> Value {
        let name = self.file.as_ref().and_then(|file| file.path.file_name());
        json!({ "file": name.map(|it| it.to_string_lossy()), "marks": Mark::all_in(&self.attachments) })
    }

    /// As [`Mark::set`]. After an error nothing has changed.
    pub fn set(&mut self, mark: &Mark, content: Option<&Map<String, Value>>) -> Result<(), String> {
        let change = |attachments: &mut Vec<Attachment>| mark.set(attachments, content);
        match &self.file {
            None => change(&mut self.attachments),
            Some(file) => {
                let blame = |cause| format!("cannot write {}: {cause}", file.path.display());
                self.attachments = file.edit(change).map_err(blame)?;
            }
        }
        Ok(())
    }
}

impl Home {
    /// Starts from the file as it is now, so that what another viewer has saved there stays.
    fn edit(
        &self,
        change: impl FnOnce(&mut Vec<Attachment>),
    ) -> Result<Vec<Attachment>, Box<dyn Error>> {
        if fs::metadata(&self.path)?.permissions().readonly() {
            return Err("it is read-only".into());
        }
        let now = fs::read(&self.path)?;
        let bare = |bytes| hbr::edit_attachments(bytes, Vec::clear);
        if now != self.original && bare(&now) != bare(&self.original) {
            return Err("it holds another model now; start `hybrep view` again".into());
        }
        let mut attachments = Vec::new();
        let edited = hbr::edit_attachments(&now, |all| {
            change(all);
            attachments.clone_from(all);
        })?;
        let staged = Staged::write(&self.path, &self.unfinished, |out| {
            out.write_all(&edited)?;
            out.flush()?;
            Ok(out.get_ref().sync_all()?)
        })?;
        let _whole_or_not_at_all = self.unfinished.hold();
        staged.commit()?;
        Ok(attachments)
    }
}

/// The bytes of a regular file, if it is .hbr and not packed.
fn plain_hbr(path: &Path) -> Option<Vec<u8>> {
    let (mut file, mut bytes) = (path.is_file().then(|| File::open(path))?.ok()?, Vec::new());
    (&file).take(SIGNATURE_BYTES).read_to_end(&mut bytes).ok()?;
    hbr::recognise(&bytes).then(|| file.read_to_end(&mut bytes))?.ok()?;
    Some(bytes)
}
