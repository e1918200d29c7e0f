//! Small pieces of the page.

use crate::formats::xml::escape;
use itertools::Itertools;

pub fn table(head: &[&str], rows: &[Vec<String>]) -> String {
    let mut html = String::from("<div class=\"wide\" tabindex=\"0\"><table>\n<thead><tr>");
    for cell in head {
        html += &format!("<th scope=\"col\">{cell}</th>");
    }
    html += "</tr></thead>\n<tbody>\n";

    for row in rows {
        html += "<tr>";
        for cell in row {
            html += &format!("<td>{}</td>", escape(cell));
        }
        html += "</tr>\n";
    }
    html + "</tbody></table></div>\n"
}

/// The items are text.
pub fn list(items: &[String]) -> String {
    let items = items
        .iter()
        .map(|item| format!("<li>{}</li>\n", with_code(item)));
    format!("<ul>{}</ul>\n", items.collect::<String>())
}

/// Text in which backticks enclose code.
fn with_code(text: &str) -> String {
    let piece = |(place, piece)| {
        if place % 2 == 1 {
            format!("<code>{}</code>", escape(piece))
        } else {
            escape(piece)
        }
    };
    text.split('`').enumerate().map(piece).collect()
}

pub fn code(text: &str) -> String {
    format!(
        "<pre tabindex=\"0\">{}</pre>\n",
        text.lines().map(escape).join("\n")
    )
}

/// The page's script lets the reader pan and zoom it.
pub fn figure(svg: &str, title: &str) -> String {
    let title = escape(title);
    format!(
        "<div class=\"picture\" tabindex=\"0\" role=\"img\" aria-label=\"{title}\">{svg}</div>\n"
    )
}

pub fn folded(summary: &str, content: &str) -> String {
    format!("<details><summary>{summary}</summary>{content}</details>\n")
}
