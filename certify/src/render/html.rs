//! A page that needs no network and no server. Text enters it only through [`escape`].

use super::heatmap::sequential;
use super::summary::Summary;
use crate::printable;
use crate::report::claims::ClaimReport;

fn escape(text: impl AsRef<str>) -> String {
    quick_xml::escape::escape(printable::lines(text.as_ref())).into()
}

pub struct Page {
    title: String,
    body: String,
}

impl Page {
    pub fn new(title: &str) -> Self {
        Self {
            title: escape(title),
            body: String::new(),
        }
    }

    pub fn heading(&mut self, text: &str) {
        self.body += &format!("<h2>{}</h2>\n", escape(text));
    }

    pub fn paragraph(&mut self, text: &str) {
        self.body += &format!("<p>{}</p>\n", escape(text));
    }

    /// The claims, each with its verdict and links to its evidence.
    pub fn verdicts(&mut self, claims: &[ClaimReport]) {
        self.body += "<table class=\"claims\">\n<thead><tr><th>Claim</th><th>Verdict</th><th>Statement \
             and finding</th>";
        self.body += "<th>Evidence</th></tr></thead>\n<tbody>\n";
        for ClaimReport {
            name,
            statement,
            finding,
        } in claims
        {
            let link = |path: &str, text: &str| {
                format!("<a href=\"{}\">{}</a> ", escape(path), escape(text))
            };
            let mut links = finding
                .certificate
                .as_ref()
                .map_or(link("claims.json", "counts"), |path| {
                    link(path, "certificate")
                });
            links.extend(
                finding
                    .supplements
                    .iter()
                    .zip(2..)
                    .map(|(path, number)| link(path, &format!("[{number}]"))),
            );
            let [name, statement, found] = [name, statement, &finding.summary].map(escape);
            let verdict = finding.verdict;
            self.body +=
                &format!("<tr><th>{name}</th><td class=\"verdict {verdict}\">{verdict}</td>");
            self.body +=
                &format!("<td><em>{statement}</em><br>{found}</td><td>{links}</td></tr>\n");
        }
        self.body += "</tbody>\n</table>\n";
    }

    fn table(&mut self, table: &[Vec<String>]) {
        if !table.is_empty() {
            let row = |(k, cells): (usize, &Vec<String>)| {
                let tag = if k == 0 { "th" } else { "td" };
                format!(
                    "<tr>{}</tr>\n",
                    cells
                        .iter()
                        .map(|cell| format!("<{tag}>{}</{tag}>", escape(cell)))
                        .collect::<Vec<_>>()
                        .concat()
                )
            };
            self.body += &format!(
                "<div class=\"wide\"><table>\n{}</table></div>\n",
                table.iter().enumerate().map(row).collect::<String>()
            );
        }
    }

    pub fn summary(&mut self, summary: &Summary) {
        self.body += &format!("<p><strong>{}</strong></p>\n", escape(&summary.headline));
        self.table(&summary.table);
        let rows = summary
            .rows
            .iter()
            .map(|(label, text)| format!("<dt>{}</dt><dd>{}</dd>\n", escape(label), escape(text)));
        self.body += &format!("<dl>\n{}</dl>\n", rows.collect::<Vec<_>>().concat());
        self.table(&summary.closing);
    }

    /// A picture, linked to its full size, with the command that makes it.
    pub fn figure(&mut self, path: &str, description: &str, command: &str) {
        let [path, description, command] = [path, description, command].map(escape);
        self.body += &format!(
            "<figure><a href=\"{path}\"><img src=\"{path}\" \
             alt=\"{description}\"></a>\n<figcaption>{description} \
             <code>{command}</code></figcaption></figure>\n"
        );
    }

    /// A slider through a surface with three axes. It stays hidden unless its script runs.
    pub fn explorer(&mut self, surface: &serde_json::Value) {
        let colours: Vec<String> = (0..=32)
            .map(|level| format!("#{:x}", sequential(f64::from(level) / 32.0)))
            .collect();
        let data = serde_json::json!({"surface": surface, "colours": colours})
            .to_string()
            .replace('<', "\\u003c");
        self.body += &format!(
            "{}<script type=\"application/json\" id=\"surface-data\">{data}</script>\n",
            include_str!("explorer.html")
        );
        self.body += &format!("<script>\n{}</script>\n", include_str!("explorer.js"));
    }

    pub fn finish(self) -> String {
        format!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n<meta \
             name=\"viewport\" content=\"width=device-width, \
             initial-scale=1\">\n<title>{0}</title>\n<style>\n{1}</style>\n</head>\n<body>\n<h1>{0}</h1>\n{2}</body>\n</html>\n",
            self.title,
            include_str!("page.css"),
            self.body
        )
    }
}
