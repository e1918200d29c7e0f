#![no_main]

libfuzzer_sys::fuzz_target!(|source: &str| {
    if let Ok(tidy) = desloc::format(source) {
        assert_eq!(desloc::format(&tidy).as_ref(), Ok(&tidy));
    }
});
