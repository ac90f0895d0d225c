//! Words and numbers as messages show them.

/// The start of `word`, safe to print.
pub fn quoted(word: &[u8]) -> String {
    const SHOWN: usize = 40;
    let start = String::from_utf8_lossy(&word[..word.len().min(SHOWN)]);
    format!("'{}{}'", start.escape_debug(), if word.len() > SHOWN { "..." } else { "" })
}

/// With commas between the thousands.
pub fn grouped(number: usize) -> String {
    if number < 1000 { number.to_string() } else { format!("{},{:03}", grouped(number / 1000), number % 1000) }
}

pub fn plural(number: usize, noun: &str) -> String {
    format!("{} {noun}{}", grouped(number), if number == 1 { "" } else { "s" })
}
