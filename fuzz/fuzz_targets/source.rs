#![no_main]

libfuzzer_sys::fuzz_target!(|source: &str| {
    desloc::evaluate(source, &desloc::Options::default().check_only());
});
