//! Text in the reader's own fonts, none of which is embedded.

use pdf_writer::types::{CidFontType, FontFlags, SystemInfo};
use pdf_writer::{Chunk, Content, Name, Rect, Ref, Str, TextStr};

use super::widths::width_of;

/// Stands for a character that no font here has. The text still holds the true one.
const MISSING: char = '?';

#[derive(Clone, Copy, Debug, Eq, Ord, PartialEq, PartialOrd)]
pub enum Font {
    /// The characters whose codes have this high byte.
    Alphabetic(u8),
    /// Ideographs, kana and their punctuation.
    Han,
    Hangul,
}

impl Font {
    fn of(character: char) -> Option<Self> {
        match character as usize {
            code if width_of(code).is_some() => Some(Self::Alphabetic((code >> 8) as u8)),
            0x3000..=0x30fe | 0x4e00..=0x9fa5 | 0xff01..=0xff5e => Some(Self::Han),
            0xac00..=0xd7a3 => Some(Self::Hangul),
            _ => None,
        }
    }

    /// Its key among a page's resources.
    pub fn key(self) -> String {
        match self {
            Self::Alphabetic(block) => format!("F{block}"),
            other => format!("{other:?}"),
        }
    }

    /// Writes its objects, and returns the one that a page names.
    pub fn write(self, pdf: &mut Chunk, next: &mut Ref) -> Ref {
        let id = next.bump();
        let (name, ordering, supplement, encoding): (&[u8], &[u8], _, &[u8]) = match self {
            Self::Alphabetic(0) => {
                let mut font = pdf.type1_font(id);
                font.base_font(Name(b"Helvetica")).encoding_predefined(Name(b"WinAnsiEncoding"));
                return id;
            }
            Self::Alphabetic(block) => {
                let (descriptor, name) = (next.bump(), Name(b"ArialMT"));
                describe(pdf, descriptor, name, FontFlags::NON_SYMBOLIC);
                let codes = (0..256).map(|low| usize::from(block) << 8 | low);
                let glyphs: Vec<String> = codes.clone().map(|it| format!("uni{it:04X}")).collect();
                let mut font = pdf.type1_font(id);
                font.base_font(name).font_descriptor(descriptor).first_char(0).last_char(255);
                font.widths(codes.map(|code| width_of(code).unwrap_or(0.0)));
                let glyphs = glyphs.iter().map(|glyph| Name(glyph.as_bytes()));
                font.encoding_custom().differences().consecutive(0, glyphs);
                return id;
            }
            Self::Han => (b"STSong-Light", b"GB1", 2, b"UniGB-UCS2-H"),
            Self::Hangul => (b"HYGoThic-Medium", b"Korea1", 1, b"UniKS-UCS2-H"),
        };
        let (glyphs, descriptor, name) = (next.bump(), next.bump(), Name(name));
        describe(pdf, descriptor, name, FontFlags::SYMBOLIC);
        let system = SystemInfo { registry: Str(b"Adobe"), ordering: Str(ordering), supplement };
        (pdf.cid_font(glyphs).subtype(CidFontType::Type0).base_font(name))
            .system_info(system)
            .font_descriptor(descriptor);
        (pdf.type0_font(id).base_font(name).encoding_predefined(Name(encoding)))
            .descendant_font(glyphs);
        id
    }
}

fn describe(pdf: &mut Chunk, id: Ref, name: Name, flags: FontFlags) {
    let mut descriptor = pdf.font_descriptor(id);
    descriptor.name(name).flags(flags).bbox(Rect::new(-200.0, -300.0, 1100.0, 1000.0));
    descriptor.italic_angle(0.0).ascent(880.0).descent(-210.0).cap_height(720.0).stem_v(80.0);
}

/// How wide a character is in a font of size 1.
pub fn advance(character: char) -> f32 {
    let drawn = if Font::of(character).is_some() { character } else { MISSING };
    width_of(drawn as usize).map_or(1.0, |width| width / 1000.0)
}

pub fn width(text: &str, size: f32) -> f32 {
    text.chars().map(advance).sum::<f32>() * size
}

/// Shows one line from the point `[x, y]`, and tells `used` each font that it takes.
pub fn show(page: &mut Content, text: &str, size: f32, at: [f32; 2], mut used: impl FnMut(Font)) {
    let is_plain = text.is_ascii();
    if !is_plain {
        let mut span = page.begin_marked_content_with_properties(Name(b"Span"));
        span.properties().actual_text(TextStr(text));
    }
    page.begin_text().next_line(at[0], at[1]);
    let glyph = |it: char| Font::of(it).map_or((Font::Alphabetic(0), MISSING), |font| (font, it));
    let glyphs: Vec<(Font, char)> = text.chars().map(glyph).collect();
    for run in glyphs.chunk_by(|a, b| a.0 == b.0) {
        let font = run[0].0;
        let skipped = usize::from(matches!(font, Font::Alphabetic(_)));
        let code = |it: &(Font, char)| (it.1 as u16).to_be_bytes().into_iter().skip(skipped);
        let codes: Vec<u8> = run.iter().flat_map(code).collect();
        page.set_font(Name(font.key().as_bytes()), size).show(Str(&codes));
        used(font);
    }
    page.end_text();
    if !is_plain {
        page.end_marked_content();
    }
}

/// Breaks text into at most `most` lines, before a bracket or after a space or slash where it can.
/// What does not fit is taken from the middle, since the end of a path says most.
pub fn wrap(text: &str, size: f32, room: f32, most: usize) -> Vec<String> {
    let (mut lines, mut line) = (Vec::new(), String::new());
    for character in text.chars().map(|it| if it.is_control() { ' ' } else { it }) {
        while character != ' '
            && !line.is_empty()
            && width(&line, size) + advance(character) * size > room
        {
            let gap = line.rfind(" (").or(line.rfind([' ', '/']));
            let rest = line.split_off(gap.map_or(line.len(), |at| at + 1));
            lines.push(std::mem::replace(&mut line, rest).trim_end().to_owned());
        }
        if character != ' ' || !(line.is_empty() || line.ends_with(' ')) {
            line.push(character);
        }
    }
    lines.push(line);
    if lines.len() > most {
        lines.splice(1..lines.len() + 2 - most, ["…".to_owned()]);
    }
    lines
}
