//! The screen for a terminal whose locale is not UTF-8.

use std::env;

use ratatui::buffer::Buffer;

/// Whether the locale is not UTF-8. With none set it is C, and tmux and GNU screen then garble UTF-8.
pub fn is_needed() -> bool {
    let locale =
        ["LC_ALL", "LC_CTYPE", "LANG"].into_iter().filter_map(env::var_os).find(|value| !value.is_empty());
    locale.map_or(cfg!(unix), |locale| {
        !locale.to_string_lossy().to_lowercase().replace('-', "").contains("utf8")
    })
}

/// Spells out our own signs, before the text is measured.
pub fn spell(text: &str) -> String {
    const WORDS: [(&str, &str); 13] = [
        (" → ", " -> "),
        ("≤", "<="),
        ("δ", "delta"),
        ("♪", "beep"),
        ("βη", "beta-eta"),
        ("α", "alpha"),
        ("β", "beta"),
        ("η", "eta"),
        ("…", "..."),
        ("↑", "Up"),
        ("↓", "Down"),
        ("←", "Left"),
        ("→", "Right"),
    ];
    WORDS.iter().fold(text.to_owned(), |text, (sign, word)| text.replace(sign, word))
}

/// Replaces whatever is left, cell for cell.
pub fn flatten(buffer: &mut Buffer) {
    for cell in buffer.content.iter_mut().filter(|cell| !cell.symbol().is_ascii()) {
        let plain = match cell.symbol().chars().next().unwrap_or(' ') {
            'λ' => '\\',
            '─' | '·' => '-',
            '━' => '=',
            '│' | '┃' => '|',
            '╭' | '╮' | '╰' | '╯' | '┏' | '┓' | '┗' | '┛' | '┿' | '┯' | '┼' | '├' => {
                '+'
            }
            '▁'..='▃' => '.',
            '▄'..='█' => '#',
            '↻' => 'o',
            '…' => '~',
            '▸' => '>',
            '▲' => '^',
            '▼' => 'v',
            '×' => 'x',
            '●' => '*',
            '✓' => '+',
            '✗' => 'X',
            other => unicode_normalization::UnicodeNormalization::nfd(other)
                .next()
                .filter(char::is_ascii)
                .unwrap_or('_'),
        };
        cell.set_char(plain);
    }
}
