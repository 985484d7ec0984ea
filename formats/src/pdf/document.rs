//! The objects of the PDF.

use std::collections::BTreeSet;
use std::io::Write;

use hybrep_engine::model::Model;
use hybrep_engine::picture::Picture;
use pdf_writer::{Content, Filter, Name, Pdf, Rect, Ref, TextStr};

use super::contents::{Contents, Mark, highlights};
use super::fonts::Font;
use super::layout::{GREY, INK, MARGIN, PAPER, Page, Pages};
use super::prc::{self, deflated};
use super::views::View;
use super::{poster, tables};
use crate::output::WriteError;

const POSTER: Name = Name(b"Poster");
/// Between the blocks of a page, in points.
const SPACE: f32 = 10.0;
/// The flag of an annotation that is printed with its page.
const PRINTED: i32 = 4;

struct Document {
    pdf: Pdf,
    next: Ref,
}

/// Writes a tessellated model.
pub fn write(model: &Model, contents: &Contents, mut out: impl Write) -> Result<(), WriteError> {
    let bounds = prc::bounds(model)?;
    let marks = Mark::all(model, contents.findings.as_deref().unwrap_or_default(), bounds);
    let highlights = highlights(&marks);
    let artwork = prc::encode(model, &contents.title, &marks, &highlights)?;
    let picture = poster::picture(model, &contents.shot, &highlights, !marks.is_empty())?;
    let (pages, frame) = lay_out(model, contents, &marks)?;
    let (pages, mut fonts) = pages.finish();
    fonts.insert(Font::Alphabetic(0));

    let mut document = Document { pdf: Pdf::new(), next: Ref::new(1) };
    let fonts = document.fonts(&fonts);
    let poster = document.poster(&picture, poster::content(&picture, &marks), fonts);
    let stream = document.artwork(&artwork, &View::all(bounds, &marks), contents);
    let annotation = document.annotation(stream, poster, frame, &contents.title);
    let tree = document.pages(pages, [fonts, poster, annotation]);
    let Document { mut pdf, mut next } = document;
    pdf.document_info(next.bump()).title(TextStr(&contents.title)).producer(TextStr("hybrep"));
    // PRC came to PDF 1.7 with Adobe's first extension level.
    (pdf.catalog(next.bump()).pages(tree).insert(Name(b"Extensions")).dict())
        .insert(Name(b"ADBE"))
        .dict()
        .pair(Name(b"BaseVersion"), Name(b"1.7"))
        .pair(Name(b"ExtensionLevel"), 1);
    Ok(out.write_all(&pdf.finish())?)
}

/// The pages, and where the poster is on the first.
fn lay_out(
    model: &Model,
    contents: &Contents,
    marks: &[Mark],
) -> Result<(Pages, Rect), WriteError> {
    let mut pages = Pages::new();
    pages.paragraph(&contents.title, 17.0, INK);
    contents.summary.iter().for_each(|line| pages.paragraph(line, 10.0, GREY));
    let ([width, height], top) = (poster::SIZE, pages.top - SPACE);
    let frame = Rect::new(MARGIN, top - height, MARGIN + width, top);
    // Some readers draw no annotation of a kind that they do not know.
    let content = &mut pages.current.content;
    content.save_state().transform([1.0, 0.0, 0.0, 1.0, frame.x1, frame.y1]);
    content.x_object(POSTER).restore_state();
    pages.top = frame.y1 - SPACE;
    contents.notes.iter().for_each(|line| pages.paragraph(line, 8.5, INK));
    pages.top -= SPACE;
    match contents.findings {
        Some(_) => tables::list_findings(&mut pages, marks),
        None => tables::list_parts(&mut pages, model)?,
    }
    Ok((pages, frame))
}

impl Document {
    /// The dictionary of them all.
    fn fonts(&mut self, fonts: &BTreeSet<Font>) -> Ref {
        let written = |font: &Font| (font.key(), font.write(&mut self.pdf, &mut self.next));
        let (fonts, id) = (fonts.iter().map(written).collect::<Vec<_>>(), self.next.bump());
        self.pdf
            .indirect(id)
            .dict()
            .pairs(fonts.iter().map(|(key, id)| (Name(key.as_bytes()), *id)));
        id
    }

    fn poster(&mut self, picture: &Picture, content: Content, fonts: Ref) -> Ref {
        let (pixels, form, [width, height]) = (self.next.bump(), self.next.bump(), picture.size());
        let bytes: Vec<u8> = picture.pixels().iter().flat_map(|it| &it[..3]).copied().collect();
        let bytes = deflated(&bytes);
        let mut image = self.pdf.image_xobject(pixels, &bytes);
        image.width(width as i32).height(height as i32).bits_per_component(8).interpolate(true);
        image.filter(Filter::FlateDecode);
        image.color_space().device_rgb();
        drop(image);
        let bytes = deflated(&content.finish());
        let mut object = self.pdf.form_xobject(form, &bytes);
        object.bbox(Rect::new(0.0, 0.0, poster::SIZE[0], poster::SIZE[1]));
        object.filter(Filter::FlateDecode);
        let mut resources = object.resources();
        resources.pair(Name(b"Font"), fonts);
        resources.x_objects().pair(poster::IMAGE, pixels);
        form
    }

    fn artwork(&mut self, prc: &[u8], views: &[View], contents: &Contents) -> Ref {
        let ids: Vec<Ref> = views.iter().map(|_| self.next.bump()).collect();
        for (view, &id) in views.iter().zip(&ids) {
            view.write(self.pdf.indirect(id), &contents.shot);
        }
        let id = self.next.bump();
        let mut stream = self.pdf.stream(id, prc);
        stream.pair(Name(b"Type"), Name(b"3D")).pair(Name(b"Subtype"), Name(b"PRC"));
        stream.pair(Name(b"DV"), 0).insert(Name(b"VA")).array().items(ids);
        id
    }

    fn annotation(&mut self, artwork: Ref, poster: Ref, frame: Rect, title: &str) -> Ref {
        let id = self.next.bump();
        let mut annotation = self.pdf.indirect(id).dict();
        annotation.pair(Name(b"Type"), Name(b"Annot")).pair(Name(b"Subtype"), Name(b"3D"));
        annotation.pair(Name(b"Rect"), frame).pair(Name(b"F"), PRINTED);
        annotation.pair(Name(b"Contents"), TextStr(title)).pair(Name(b"3DD"), artwork);
        annotation.insert(Name(b"AP")).dict().pair(Name(b"N"), poster);
        // It starts on a click, and keeps its state while the reader is on other pages.
        (annotation.insert(Name(b"3DA")).dict().pair(Name(b"A"), Name(b"XA")))
            .pair(Name(b"D"), Name(b"PC"))
            .pair(Name(b"DIS"), Name(b"I"));
        id
    }

    /// The root of the page tree.
    fn pages(&mut self, pages: Vec<Page>, [fonts, poster, annotation]: [Ref; 3]) -> Ref {
        let tree = self.next.bump();
        let ids: Vec<Ref> = pages.iter().map(|_| self.next.bump()).collect();
        for (Page { content, links }, &id) in pages.into_iter().zip(&ids) {
            let link = |(area, view)| self.link(area, view, [ids[0], annotation]);
            let mut annotations: Vec<Ref> = links.into_iter().map(link).collect();
            annotations.extend((id == ids[0]).then_some(annotation));
            let stream = self.next.bump();
            self.pdf.stream(stream, &deflated(&content.finish())).filter(Filter::FlateDecode);
            let mut page = self.pdf.page(id);
            page.parent(tree).media_box(Rect::new(0.0, 0.0, PAPER[0], PAPER[1]));
            page.contents(stream).annotations(annotations);
            let mut resources = page.resources();
            resources.pair(Name(b"Font"), fonts);
            resources.x_objects().pair(POSTER, poster);
        }
        self.pdf.pages(tree).count(ids.len() as i32).kids(ids);
        tree
    }

    /// An area that goes to the first page, and there to a view.
    fn link(&mut self, area: Rect, view: usize, [page, annotation]: [Ref; 2]) -> Ref {
        let id = self.next.bump();
        let mut link = self.pdf.indirect(id).dict();
        link.pair(Name(b"Type"), Name(b"Annot")).pair(Name(b"Subtype"), Name(b"Link"));
        link.pair(Name(b"Rect"), area).insert(Name(b"Border")).array().items([0, 0, 0]);
        let mut action = link.insert(Name(b"A")).dict();
        action.pair(Name(b"S"), Name(b"GoTo"));
        action.insert(Name(b"D")).array().item(page).item(Name(b"Fit"));
        (action.insert(Name(b"Next")).dict().pair(Name(b"S"), Name(b"GoTo3DView")))
            .pair(Name(b"TA"), annotation)
            .pair(Name(b"V"), view as i32);
        id
    }
}
