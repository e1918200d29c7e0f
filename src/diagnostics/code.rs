//! The codes of diagnostics. Their names are stable; `docs/diagnostics.md` explains each.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
    /// A check that is newer than some programs. `--deny-warnings` lets it pass, so that those
    /// programs keep working.
    Advice,
}

impl Severity {
    pub fn name(self) -> &'static str {
        match self {
            Self::Error => "error",
            Self::Warning => "warning",
            Self::Advice => "advice",
        }
    }
}

macro_rules! codes {
    (
        errors { $($error:ident = $error_name:literal,)* }
        warnings { $($warning:ident = $warning_name:literal,)* }
        advice { $($advice:ident = $advice_name:literal,)* }
    ) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Code { $($error,)* $($warning,)* $($advice,)* }

        impl Code {
            pub const ALL: &[Self] = &[$(Self::$error,)* $(Self::$warning,)* $(Self::$advice,)*];

            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$error => $error_name,)*
                    $(Self::$warning => $warning_name,)*
                    $(Self::$advice => $advice_name,)*
                }
            }

            /// How grave it is, unless a flag denies it.
            pub fn severity(self) -> Severity {
                match self {
                    $(Self::$error => Severity::Error,)*
                    $(Self::$warning => Severity::Warning,)*
                    $(Self::$advice => Severity::Advice,)*
                }
            }
        }
    };
}

codes! {
    errors {
        Syntax = "syntax",
        UnknownName = "unknown-name",
        UnknownEvent = "unknown-event",
        UnknownState = "unknown-state",
        UnknownConstant = "unknown-constant",
        DuplicateName = "duplicate-name",
        ControllabilityConflict = "controllability-conflict",
        TypeMismatch = "type-mismatch",
        IndexOutOfRange = "index-out-of-range",
        DivisionByZero = "division-by-zero",
        AmbiguousState = "ambiguous-state",
        MissingInitial = "missing-initial",
        MissingClause = "missing-clause",
        Nondeterministic = "nondeterministic",
        MisplacedRabin = "misplaced-rabin",
        NotSafety = "not-safety",
        InvalidValue = "invalid-value",
        AlphabetMismatch = "alphabet-mismatch",
        ImportCycle = "import-cycle",
        AssertionFailed = "assertion-failed",
        NoSupervisor = "no-supervisor", Undecided = "undecided",
        CannotLocalize = "cannot-localize",
        TooLarge = "too-large",
        Io = "io",
        InvalidFile = "invalid-file",
        UnsupportedFeature = "unsupported-feature",
        CannotExport = "cannot-export",
        TestFailed = "test-failed",
        UnlistedRead = "unlisted-read",
    }
    warnings {
        UnusedEvent = "unused-event",
        UnreachableState = "unreachable-state",
        NoMarkedState = "no-marked-state",
        NeverEnabled = "never-enabled",
        IgnoredAcceptance = "ignored-acceptance",
        IgnoredOption = "ignored-option",
        VacuousLiveness = "vacuous-liveness",
        Disconnected = "disconnected",
        RoleMismatch = "role-mismatch",
        NeverHappens = "never-happens",
        MinimumClipped = "minimum-clipped",
        LossyImport = "lossy-import",
        LossyExport = "lossy-export",
        OutOfDate = "out-of-date",
        LegacyEncoding = "legacy-encoding",
    }
    advice {
        EmptyLetter = "empty-letter",
        UnheededFlag = "unheeded-flag",
        UnusedSpec = "unused-spec",
        LikelyTypo = "likely-typo",
        BlockingSupervisor = "blocking-supervisor",
        StrictStrategy = "strict-strategy",
        NeverHolds = "never-holds",
        Property = "property",
        StoredSupervisor = "stored-supervisor",
        IgnoredAttribute = "ignored-attribute",
        UnclosedBlock = "unclosed-block",
    }
}

impl Code {
    /// Whether a run can still succeed after it, so that a comment may silence it.
    pub fn is_remark(self) -> bool {
        self.severity() != Severity::Error
    }

    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|code| code.name() == name)
    }

    /// The code's section of the manual, as Markdown without its heading.
    pub fn explanation(self) -> &'static str {
        let page = include_str!("../../docs/diagnostics.md");
        let mut sections = page
            .split("\n### ")
            .filter_map(|section| section.strip_prefix(self.name()));
        let section = sections
            .find(|rest| rest.starts_with(['\r', '\n']))
            .unwrap_or_default();
        section.split("\n## ").next().unwrap_or_default().trim()
    }
}
