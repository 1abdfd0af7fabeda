// SPDX-License-Identifier: GPL-2.0
/* Prometheus's text format, whatever the labels hold. */
#include "agent/cmd/lerctl/metrics_page.h"

#include "agent/lib/text.h"
#include "selftests/unit/ktap.h"

/* Frees @page. The text lasts until the next call. */
static const char *text_of(struct metrics_page *page)
{
	static char text[4096];
	FILE *file = fmemopen(text, sizeof(text), "w");

	metrics_page_write(page, file);
	fclose(file);
	EXPECT_EQ(metrics_page_size(page), strlen(text));
	metrics_page_free(page);
	return text;
}

static const char *line_for(const char *label, size_t len)
{
	struct metrics_page page = { 0 };

	metrics_label_text(&page, "k", label, len);
	metrics_add(&page, "m", 1, "");
	return strstr(text_of(&page), "gauge\n") + strlen("gauge\n");
}

static void series_of_a_name_stay_together(void)
{
	struct metrics_page page = { 0 };

	metrics_subject(&page, "lsp", "a");
	metrics_add_by(&page, "sent_total", "way", "out", UINT64_MAX, "Sent.");
	metrics_add(&page, "total_up", 1, "Up.");
	metrics_subject(&page, "lsp", "b");
	metrics_label(&page, "empty", "");
	metrics_label_uint(&page, "id", 0);
	metrics_add(&page, "sent_total", 0, "Sent.");
	metrics_no_subject(&page);
	metrics_add(&page, "total_up", 0, "Up.");
	EXPECT_STR(text_of(&page),
		   "# HELP sent_total Sent.\n"
		   "# TYPE sent_total counter\n"
		   "sent_total{lsp=\"a\",way=\"out\"} 18446744073709551615\n"
		   "sent_total{lsp=\"b\",id=\"0\"} 0\n"
		   "# HELP total_up Up.\n"
		   "# TYPE total_up gauge\n"
		   "total_up{lsp=\"a\"} 1\n"
		   "total_up 0\n");
}

#define EXPECT_LABEL(text, written) \
	EXPECT_STR(line_for(text, sizeof(text) - 1), "m{k=\"" written "\"} 1\n")

static void text_is_escaped(void)
{
	EXPECT_LABEL("\"} 1\n\\", "\\\"} 1\\n\\\\");
	EXPECT_LABEL("Zürich 東京", "Zürich 東京");
	EXPECT_LABEL("\0\r\033", "\\\\x00\\\\x0d\\\\x1b");
	EXPECT_LABEL("\xff", "\\\\xff");
	EXPECT_LABEL("\\xff", "\\\\x5cxff");
	/* Cut short, a surrogate, and one that turns the line round. */
	EXPECT_LABEL("\xe6\x9d", "\\\\xe6\\\\x9d");
	EXPECT_LABEL("\xed\xa0\x80", "\\\\xed\\\\xa0\\\\x80");
	EXPECT_LABEL("\xe2\x80\xae", "\\\\xe2\\\\x80\\\\xae");
}

/* Every word of up to five of the bytes that escapes are made of. */
static void no_two_names_come_out_alike(void)
{
	static const char bytes[] = "\\xn5cf\xff\n\xc3\xbc";
	const size_t base = strlen(bytes);
	struct ler_dict lines = { 0 };
	size_t words = 0;

	for (size_t len = 1, count = base; len <= 5; len++, count *= base) {
		for (size_t n = 0; n < count; n++, words++) {
			const char *line;
			char word[5];

			for (size_t i = 0, rest = n; i < len; i++, rest /= base)
				word[i] = bytes[rest % base];
			line = line_for(word, len);
			EXPECT(ler_utf8_valid(line, strlen(line)));
			EXPECT(ler_dict_obtain(&lines, line, strlen(line), 1));
		}
	}
	EXPECT_EQ(lines.count, words);
	ler_dict_free(&lines);
}

int main(void)
{
	KTAP_RUN(series_of_a_name_stay_together);
	KTAP_RUN(text_is_escaped);
	KTAP_RUN(no_two_names_come_out_alike);
	return ktap_done();
}
