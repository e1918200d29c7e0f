//! Putting new content into fenced blocks, and keeping every other byte.

use crate::syntax::markdown::Fence;

/// `text` with the content of each fence, in order, replaced. `plain` is the text that the fences were found in:
/// the same, but for lone carriage returns.
pub fn rewrite(text: &str, plain: &str, changes: &[(&Fence, String)]) -> String {
    let (mut result, mut done) = (String::new(), 0);
    for (fence, content) in changes {
        let (opening, whole) = (fence.first_line(plain), &fence.whole);
        let line_end = ["\r\n", "\r"]
            .into_iter()
            .find(|end| text[opening.end..].starts_with(end))
            .unwrap_or("\n");
        let line_start = plain[..whole.start].rfind('\n').map_or(0, |at| at + 1);
        // Quote marks are repeated on each line; a list marker becomes its indentation.
        let prefix: String = plain[line_start..whole.start]
            .chars()
            .map(|c| if c == '>' || c == '\t' { c } else { ' ' })
            .collect();
        let mark = plain[whole.start..].chars().next().unwrap_or('`');
        let run = |line: &str| line.trim_start().chars().take_while(|&c| c == mark).count();
        let longer = mark.to_string().repeat(
            (content.lines().map(run).max().unwrap_or(0) + 1)
                .saturating_sub(run(&plain[opening.clone()])),
        );
        result += &format!(
            "{}{longer}{}{line_end}",
            &text[done..whole.start],
            &text[opening.clone()]
        );
        for line in content.lines() {
            result += &format!(
                "{}{line}{line_end}",
                if line.is_empty() {
                    prefix.trim_end()
                } else {
                    &prefix
                }
            );
        }
        let body_end = fence.pieces.last().map_or(opening.end, |last| last.end);
        done = match plain[body_end..whole.end].find(mark) {
            Some(closing) => {
                let closing_line = plain[..body_end + closing]
                    .rfind('\n')
                    .map_or(0, |at| at + 1);
                result += &format!("{}{longer}", &text[closing_line..body_end + closing]);
                body_end + closing
            }
            None => whole.end,
        };
    }
    result + &text[done..]
}
