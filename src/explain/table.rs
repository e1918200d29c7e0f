//! Rows of text in aligned columns.

use unicode_width::UnicodeWidthStr;

/// Each line is indented, and ends in a line break.
pub fn table(rows: &[Vec<String>]) -> String {
    let mut widths: Vec<usize> = Vec::new();
    for row in rows {
        widths.resize(widths.len().max(row.len()), 0);
        for (width, cell) in widths.iter_mut().zip(row) {
            *width = cell.width().max(*width);
        }
    }

    let mut text = String::new();
    for row in rows {
        let mut line = String::new();
        for (cell, width) in row.iter().zip(&widths) {
            let padding = " ".repeat(width - cell.width());
            line += &format!("  {cell}{padding}");
        }
        text += line.trim_end();
        text.push('\n');
    }
    text
}
