//! The comments that silence warnings.

use super::actions::Actions;
use super::ast::Item;
use super::lexer::Lexeme;
use crate::diagnostics::{Code, Diagnostic, Span, closest};

/// A `// allow(code)` comment, and the item that it stands on.
#[derive(Clone, Debug)]
pub struct Allowance {
    pub code: Code,
    pub item: Span,
}

pub fn allowances(cx: &mut Actions, comments: &[Lexeme], items: &[Item]) -> Vec<Allowance> {
    let mut found = Vec::new();
    for &comment in comments {
        let Some(list) = allowed_names(comment.text(cx.text)) else {
            continue;
        };
        let items = items_under(cx.text, comment, items);
        for name in list.split(',').map(str::trim) {
            match Code::from_name(name).filter(|code| code.is_remark()) {
                Some(code) => found.extend(items.iter().map(|item| Allowance {
                    code,
                    item: item.span,
                })),
                None => cx.diagnostics.push(unknown_warning(cx, comment, name)),
            }
        }
    }
    found
}

/// The `a, b` of `// allow(a, b)`.
fn allowed_names(comment: &str) -> Option<&str> {
    let rest = comment
        .strip_prefix("//")?
        .trim_start()
        .strip_prefix("allow(")?;
    rest.split_once(')').map(|(list, _)| list)
}

/// A comment is on the items in whose lines it stands, or else on the next one.
fn items_under<'i>(text: &str, comment: Lexeme, items: &'i [Item]) -> &'i [Item] {
    let line_start = text[..comment.range().start]
        .rfind('\n')
        .map_or(0, |at| at + 1);
    let first = items.partition_point(|item| item.span.range().end <= line_start);
    let later = &items[first..];
    let on_line = later.partition_point(|item| item.span.start < comment.start);
    &later[..on_line.max(1).min(later.len())]
}

fn unknown_warning(cx: &Actions, comment: Lexeme, name: &str) -> Diagnostic {
    let start = comment.range().start + comment.text(cx.text).find(name).unwrap_or(0);
    let span = cx.span(start, start + name.len());
    let remarks = Code::ALL.iter().filter(|code| code.is_remark());
    let help = match closest(name, remarks.map(|code| code.name())) {
        Some(code) => format!("did you mean `{code}`?"),
        None => "`desloc explain` lists the codes".into(),
    };
    Diagnostic::new(
        Code::IgnoredOption,
        span,
        format!("there is no warning called `{name}`"),
    )
    .help(help)
}
