//! Labels and saved views. Each is one attachment of the model, and holds a JSON object.

use hybrep_engine::model::{Attachment, Purpose};
use serde_json::{Map, Value};

const KINDS: [(&str, Purpose); 2] = [("label-", Purpose::Markup), ("view-", Purpose::Rendering)];
const LONGEST_ID: usize = 64;

/// The name of a label or a view.
pub struct Mark {
    name: String,
    purpose: Purpose,
}

impl Mark {
    /// A name is `label-` or `view-`, and then letters, digits and hyphens.
    pub fn named(name: &str) -> Option<Self> {
        let (id, purpose) =
            KINDS.iter().find_map(|&(kind, purpose)| Some((name.strip_prefix(kind)?, purpose)))?;
        let is_plain = id.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-');
        (is_plain && (1..=LONGEST_ID).contains(&id.len()))
            .then(|| Self { name: name.into(), purpose })
    }

    /// Adds or replaces it, or with no content removes it. Other attachments stay as they are.
    pub fn set(&self, attachments: &mut Vec<Attachment>, content: Option<&Map<String, Value>>) {
        let place = attachments.iter().position(|it| self.is(it)).unwrap_or(attachments.len());
        attachments.retain(|it| !self.is(it));
        if let Some(content) = content {
            let data = Value::Object(content.clone()).to_string().into_bytes();
            let (name, purpose) = (self.name.clone(), self.purpose);
            attachments.insert(place, Attachment { purpose, name, data });
        }
    }

    /// The labels and views among some attachments, by name.
    pub fn all_in(attachments: &[Attachment]) -> Value {
        let entry = |attachment: &Attachment| {
            let mark = Self::named(&attachment.name).filter(|mark| mark.is(attachment))?;
            Some((mark.name, Value::Object(serde_json::from_slice(&attachment.data).ok()?)))
        };
        Value::Object(attachments.iter().filter_map(entry).collect())
    }

    fn is(&self, attachment: &Attachment) -> bool {
        attachment.name == self.name && attachment.purpose == self.purpose
    }
}
