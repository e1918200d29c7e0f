//! Finds the files of a model, and makes one body of them.

use super::parse::parse;
use super::tree::{Body, Component, ComponentKind, Declaration, Declared};
use crate::diagnostics::Code;
use crate::diagnostics::tick;
use crate::formats::Included;
use crate::formats::Includes;
use crate::formats::Read;
use crate::formats::Remark;
use crate::formats::invalid;
use crate::{files, limits};
use foldhash::HashSet;
use std::path::{Path, PathBuf};

/// Each file once, after those that it imports.
pub fn gather(text: &str, path: &Path, includes: &mut dyn Includes) -> Read<Vec<Included>> {
    let mut search = Search {
        includes,
        seen: HashSet::from_iter([files::identity(path)]),
        files: Vec::new(),
    };
    search.visit(
        Included {
            text: text.into(),
            base: 0,
        },
        path,
        0,
    )?;
    Ok(search.files)
}

struct Search<'a> {
    includes: &'a mut dyn Includes,
    seen: HashSet<PathBuf>,
    files: Vec<Included>,
}

impl Search<'_> {
    fn visit(&mut self, file: Included, path: &Path, depth: usize) -> Read<()> {
        let imports = if file.text.contains("import") {
            parse(&file.text, file.base)?.imports
        } else {
            Vec::new()
        };
        for import in imports {
            let written = import.text.replace("\\\\", "/");
            let target = path.parent().unwrap_or(Path::new("")).join(&written);
            if !self.seen.insert(files::identity(&target)) {
                continue;
            }
            if depth >= limits::IMPORT_DEPTH {
                return Err(invalid(
                    import.at,
                    format!("imports go more than {} files deep", limits::IMPORT_DEPTH),
                ));
            }
            let unreadable = |reason| Remark {
                code: Code::Io,
                ..invalid(
                    import.at,
                    format!("cannot read {}: {reason}", tick(&written)),
                )
            };
            let imported = self.includes.open(&target).map_err(unreadable)?;
            self.visit(imported, &target, depth + 1)?;
        }
        self.files.push(file);
        Ok(())
    }
}

/// Groups of one name in different files are one group.
pub fn merge<'a>(body: &mut Body<'a>, other: Body<'a>) {
    body.predicates.extend(other.predicates);
    let earlier = body.declarations.len();
    for mut declaration in other.declarations {
        let name = declaration.name.text;
        if let Some(added) = group(&mut declaration)
            && let Some(known) = body.declarations[..earlier]
                .iter_mut()
                .find(|one| one.name.text == name)
                .and_then(group)
        {
            merge(known, std::mem::take(added));
        } else {
            body.declarations.push(declaration);
        }
    }
}

fn group<'d, 'a>(declaration: &'d mut Declaration<'a>) -> Option<&'d mut Body<'a>> {
    match &mut declaration.declared {
        Declared::Component(Component {
            kind: ComponentKind::Group,
            body,
        }) => Some(body),
        _ => None,
    }
}
