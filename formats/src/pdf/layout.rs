//! Pages that fill from the top: lines of text, and a table that runs on.

use std::collections::BTreeSet;

use hybrep_engine::topology::Colour;
use pdf_writer::{Content, Rect};

use super::fonts::{Font, show, width, wrap};

/// A4, in points.
pub const PAPER: [f32; 2] = [595.0, 842.0];
pub const MARGIN: f32 = 42.0;
pub const WIDTH: f32 = PAPER[0] - 2.0 * MARGIN;

pub const INK: Colour = Colour([32, 36, 42, 255]);
pub const GREY: Colour = Colour([104, 111, 121, 255]);
const RULE: Colour = Colour([218, 222, 228, 255]);

const LEADING: f32 = 1.35;
const MOST_LINES: usize = 8;
const TABLE_SIZE: f32 = 8.0;
const GUTTER: f32 = 8.0;
const PADDING: f32 = 3.5;
const FOOT: f32 = 58.0;

/// A heading, a width, and whether it holds numbers.
pub type Column = (&'static str, f32, bool);

pub struct Row {
    pub cells: Vec<(String, Colour)>,
    /// The view that a click on it shows.
    pub view: Option<usize>,
}

pub struct Page {
    pub content: Content,
    pub links: Vec<(Rect, usize)>,
}

pub struct Pages {
    pub done: Vec<Page>,
    pub current: Page,
    pub fonts: BTreeSet<Font>,
    /// The height of the first free place on the current page.
    pub top: f32,
}

pub fn rgb(Colour([red, green, blue, _]): Colour) -> [f32; 3] {
    [red, green, blue].map(|channel| f32::from(channel) / 255.0)
}

impl Page {
    fn new() -> Self {
        Self { content: Content::new(), links: Vec::new() }
    }

    fn text(&mut self, fonts: &mut BTreeSet<Font>, text: (&str, Colour), size: f32, at: [f32; 2]) {
        let [red, green, blue] = rgb(text.1);
        self.content.set_fill_rgb(red, green, blue);
        show(&mut self.content, text.0, size, at, |font| _ = fonts.insert(font));
    }
}

impl Pages {
    pub fn new() -> Self {
        let (done, fonts) = Default::default();
        Self { done, current: Page::new(), fonts, top: PAPER[1] - MARGIN }
    }

    /// Starts a page unless there is this much room, and says whether it did.
    fn make_room(&mut self, height: f32) -> bool {
        let is_full = self.top - height < FOOT;
        if is_full {
            self.done.push(std::mem::replace(&mut self.current, Page::new()));
            self.top = PAPER[1] - MARGIN;
        }
        is_full
    }

    pub fn paragraph(&mut self, text: &str, size: f32, colour: Colour) {
        for line in wrap(text, size, WIDTH, MOST_LINES) {
            self.make_room(LEADING * size);
            self.current.text(&mut self.fonts, (&line, colour), size, [MARGIN, self.top - size]);
            self.top -= LEADING * size;
        }
    }

    pub fn table(&mut self, columns: &[Column], rows: impl IntoIterator<Item = Row>) {
        let headings = columns.iter().map(|column| (column.0.to_owned(), GREY)).collect();
        let headings = Row { cells: headings, view: None };
        for (index, row) in rows.into_iter().enumerate() {
            let above = if index == 0 { height(&broken(columns, &headings)) } else { 0.0 };
            if self.make_room(above + height(&broken(columns, &row))) || index == 0 {
                self.row(columns, &headings, GREY);
            }
            self.row(columns, &row, RULE);
        }
    }

    fn row(&mut self, columns: &[Column], row: &Row, rule: Colour) {
        let (cells, mut left) = (broken(columns, row), MARGIN);
        let bottom = self.top - height(&cells);
        for ((lines, &(_, room, is_number)), &(_, colour)) in
            cells.iter().zip(columns).zip(&row.cells)
        {
            for (index, line) in lines.iter().enumerate() {
                let indent = if is_number { room - GUTTER - width(line, TABLE_SIZE) } else { 0.0 };
                let base = self.top - PADDING - TABLE_SIZE * (1.0 + LEADING * index as f32);
                let at = [left + indent, base];
                self.current.text(&mut self.fonts, (line, colour), TABLE_SIZE, at);
            }
            left += room;
        }
        let ([red, green, blue], right) = (rgb(rule), MARGIN + WIDTH);
        let pen = self.current.content.set_stroke_rgb(red, green, blue).set_line_width(0.4);
        pen.move_to(MARGIN, bottom).line_to(right, bottom).stroke();
        let area = Rect::new(MARGIN, bottom, right, self.top);
        self.current.links.extend(row.view.map(|view| (area, view)));
        self.top = bottom;
    }

    /// Every page, numbered if there are several, and the fonts that they use.
    pub fn finish(mut self) -> (Vec<Page>, BTreeSet<Font>) {
        self.done.push(self.current);
        let count = self.done.len();
        for (page, number) in self.done.iter_mut().zip(1..).filter(|_| count > 1) {
            let folio = format!("{number} of {count}");
            let at = [MARGIN + WIDTH - width(&folio, TABLE_SIZE), MARGIN - TABLE_SIZE];
            page.text(&mut self.fonts, (&folio, GREY), TABLE_SIZE, at);
        }
        (self.done, self.fonts)
    }
}

fn broken(columns: &[Column], row: &Row) -> Vec<Vec<String>> {
    let cells = row.cells.iter().zip(columns);
    cells.map(|(cell, column)| wrap(&cell.0, TABLE_SIZE, column.1 - GUTTER, MOST_LINES)).collect()
}

fn height(cells: &[Vec<String>]) -> f32 {
    let lines = cells.iter().map(Vec::len).max().unwrap_or(1);
    2.0 * PADDING + LEADING * TABLE_SIZE * lines as f32
}
