//! Rows of text in aligned columns.

use unicode_width::UnicodeWidthStr;

/// Each line is indented, and ends in a line break.
pub fn table(rows: &[Vec<String>]) -> String {
    let widths = widths(rows);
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

fn widths(rows: &[Vec<String>]) -> Vec<usize> {
    let mut widths: Vec<usize> = Vec::new();
    for row in rows {
        widths.resize(widths.len().max(row.len()), 0);
        for (width, cell) in widths.iter_mut().zip(row) {
            *width = cell.width().max(*width);
        }
    }
    widths
}

/// No column is made narrower than this to fit a terminal.
const NARROWEST: usize = 12;

/// Like `table`, with the widest columns wrapped until it fits so many `columns`.
pub fn fitted_table(rows: &[Vec<String>], columns: Option<usize>) -> String {
    let Some(columns) = columns else {
        return table(rows);
    };
    let mut widths = widths(rows);
    while widths.iter().map(|width| width + 2).sum::<usize>() > columns
        && let Some(widest) = widths
            .iter_mut()
            .max()
            .filter(|widest| **widest > NARROWEST)
    {
        *widest -= 1;
    }
    let mut lines = Vec::new();
    for row in rows {
        let cells: Vec<Vec<String>> = row
            .iter()
            .zip(&widths)
            .map(|(cell, &width)| wrapped(cell, width))
            .collect();
        for line in 0..cells.iter().map(Vec::len).max().unwrap_or(0) {
            lines.push(
                cells
                    .iter()
                    .map(|cell| cell.get(line).cloned().unwrap_or_default())
                    .collect(),
            );
        }
    }
    table(&lines)
}

/// Broken at spaces. A word that is too long stays whole.
fn wrapped(text: &str, width: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ') {
        match lines
            .last_mut()
            .filter(|line| line.width() + 1 + word.width() <= width)
        {
            Some(line) => *line += &format!(" {word}"),
            None => lines.push(word.into()),
        }
    }
    lines
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_widest_column_is_wrapped_to_fit() {
        let rows = [
            vec!["M".into(), "start, finish, repair".into()],
            vec!["Robot".into(), "-".into()],
        ];
        assert_eq!(
            super::fitted_table(&rows, Some(24)),
            "  M      start, finish,\n         repair\n  Robot  -\n"
        );
        assert_eq!(
            super::fitted_table(&rows, None),
            "  M      start, finish, repair\n  Robot  -\n"
        );
    }
}
