// SPDX-License-Identifier: GPL-2.0
#include "agent/lib/print.h"

#include <inttypes.h>
#include <string.h>

#include "agent/lib/text.h"

static void put(struct ler_printer *out, const char *s)
{
	fputs_unlocked(s, out->file);
}

static void put_char(struct ler_printer *out, char c)
{
	putc_unlocked(c, out->file);
}

static void put_hex(struct ler_printer *out, const uint8_t *octets, size_t len)
{
	put(out, out->json ? "\"0x" : "0x");
	for (size_t i = 0; i < len; i++) {
		put_char(out, "0123456789abcdef"[octets[i] >> 4]);
		put_char(out, "0123456789abcdef"[octets[i] & 0xf]);
	}
	put(out, out->json ? "\"" : "");
}

/* Writes all that comes before a value. */
static void start_value(struct ler_printer *out, const char *key,
			const char *suffix)
{
	if (out->separate)
		put_char(out, out->json ? ',' : ' ');
	out->separate = true;
	if (!key)
		return;
	if (!out->json) {
		put(out, key);
		put_char(out, ' ');
		return;
	}
	put_char(out, '"');
	for (; *key; key++)
		put_char(out, (char)(*key == '-' ? '_' : *key));
	put(out, suffix);
	put(out, "\":");
}

static void end_line(struct ler_printer *out)
{
	put_char(out, '\n');
	out->separate = false;
}

/* A JSON value that is part of nothing has a line to itself. */
static void end_value(struct ler_printer *out)
{
	if (out->json && !out->depth)
		end_line(out);
}

static void open_bracket(struct ler_printer *out, const char *key, char bracket)
{
	if (out->json) {
		start_value(out, key, "");
		put_char(out, bracket);
		out->separate = false;
	}
	out->depth++;
}

static void close_bracket(struct ler_printer *out, char bracket)
{
	out->depth--;
	if (out->json) {
		put_char(out, bracket);
		out->separate = true;
		end_value(out);
	}
}

void ler_print_list(struct ler_printer *out, const char *key)
{
	open_bracket(out, key, '[');
}

void ler_print_list_end(struct ler_printer *out)
{
	close_bracket(out, ']');
}

void ler_print_object(struct ler_printer *out, const char *key)
{
	if (out->prefix && !out->objects)
		put(out, out->prefix);
	open_bracket(out, key, '{');
	out->objects++;
}

void ler_print_object_end(struct ler_printer *out)
{
	close_bracket(out, '}');
	if (!--out->objects && !out->json && out->separate)
		end_line(out);
}

void ler_print_uint(struct ler_printer *out, const char *key, uint64_t value)
{
	char digits[sizeof("18446744073709551615")];
	char *first = digits + sizeof(digits) - 1;

	*first = '\0';
	do
		*--first = (char)('0' + value % 10);
	while (value /= 10);
	start_value(out, key, "");
	put(out, first);
	end_value(out);
}

static void put_json_string(struct ler_printer *out, const char *s, size_t len)
{
	put_char(out, '"');
	for (size_t at = 0, size; at < len; at += size ? size : 1) {
		uint32_t code;

		size = ler_utf8_next(s + at, len - at, &code);
		if (!size) {
			put(out, "\\ufffd");
		} else if (!ler_char_is_plain(code)) {
			fprintf(out->file, "\\u%04" PRIx32, code);
		} else {
			if (code == '"' || code == '\\')
				put_char(out, '\\');
			fwrite_unlocked(s + at, 1, size, out->file);
		}
	}
	put_char(out, '"');
}

static void put_quoted(struct ler_printer *out, const char *s, size_t len)
{
	put_char(out, '"');
	for (size_t at = 0, size; at < len; at += size) {
		char quoted[LER_QUOTED_SIZE(4)];
		uint32_t code;

		size = ler_utf8_next(s + at, len - at, &code);
		size += !size;
		ler_quote(quoted, sizeof(quoted), s + at, size);
		fwrite_unlocked(quoted + 1, 1, strlen(quoted) - 2, out->file);
	}
	put_char(out, '"');
}

void ler_print_text(struct ler_printer *out, const char *key, const void *s,
		    size_t len)
{
	start_value(out, key, "");
	if (out->json)
		put_json_string(out, s, len);
	else if (ler_is_bare_word(s, len))
		fwrite_unlocked(s, 1, len, out->file);
	else
		put_quoted(out, s, len);

	if (out->json && key && !ler_utf8_valid(s, len)) {
		start_value(out, key, "_hex");
		put_hex(out, s, len);
	}
	end_value(out);
}

void ler_print_string(struct ler_printer *out, const char *key, const char *s)
{
	ler_print_text(out, key, s, strlen(s));
}

void ler_print_hex(struct ler_printer *out, const char *key, const void *octets,
		   size_t len)
{
	start_value(out, key, "");
	put_hex(out, octets, len);
	end_value(out);
}

static void print_literal(struct ler_printer *out, const char *key,
			  const char *literal)
{
	start_value(out, key, "");
	put(out, literal);
	end_value(out);
}

void ler_print_flag(struct ler_printer *out, const char *key, bool set)
{
	if (out->json)
		print_literal(out, key, set ? "true" : "false");
	else if (set)
		print_literal(out, NULL, key);
}

void ler_print_named(struct ler_printer *out, const char *key, uint64_t value,
		     const char *name)
{
	if (name && !out->json)
		print_literal(out, key, name);
	else
		ler_print_uint(out, key, value);
}

void ler_print_null(struct ler_printer *out, const char *key)
{
	if (out->json)
		print_literal(out, key, "null");
}

void ler_print_words(struct ler_printer *out, const char *words)
{
	if (!out->json)
		print_literal(out, NULL, words);
}

void ler_print_break(struct ler_printer *out)
{
	if (out->json)
		return;
	end_line(out);
	put(out, "    ");
}

int ler_print_flush(struct ler_printer *out, struct ler_error *err)
{
	int code = fflush(out->file) ? errno : 0;

	if (!code && ferror(out->file))
		code = EIO;
	if (code)
		return ler_fail(err, -code, "cannot write the output: %s",
				strerror(code));
	return 0;
}
