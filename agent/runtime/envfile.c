// SPDX-License-Identifier: GPL-2.0
/*
 * Files of VARIABLE=VALUE, as systemd.exec(5) describes them, and the splitting
 * of $OPTIONS that systemd.service(5) does. The daemons read these themselves
 * because systemd stumbles over byte-order marks, UTF-16 and CRLF.
 */
#include <stdlib.h>
#include <string.h>

#include "agent/lib/lookalike.h"
#include "agent/runtime/config.h"

#define CAPITALS "ABCDEFGHIJKLMNOPQRSTUVWXYZ_"
#define NAME_CHARACTERS CAPITALS "abcdefghijklmnopqrstuvwxyz0123456789"

struct parser {
	struct config_reader *reader;
	struct ler_words where; /* For messages. */
	const char *in;
	unsigned long line;
	char *out; /* No result is longer than its source. */
};

/* The name that the line at @s assigns to, or NULL. */
static const char *find_name(const char *s, size_t *len)
{
	s = ler_skip_blanks(s);
	if (!strncmp(s, "export ", strlen("export ")))
		s = ler_skip_blanks(s + strlen("export "));
	*len = strspn(s, NAME_CHARACTERS);
	return *len && *ler_skip_blanks(s + *len) == '=' ? s : NULL;
}

/* "mtu=1400" is a slip in the other syntax, so it takes capitals. */
bool envfile_detect(const struct ler_text *text)
{
	for (const char *s = text->data; *s; s = strchr(s, '\n') + 1) {
		size_t len;
		const char *name = find_name(s, &len);

		if ((name && strspn(name, CAPITALS) == len) ||
		    *ler_skip_blanks(s) == ';')
			return true;
	}
	return false;
}

static char take(struct parser *p)
{
	p->line += *p->in == '\n';
	return *p->in++;
}

/* Takes a backslash that ends its line. Editors leave blanks behind one. */
static bool take_continuation(struct parser *p)
{
	if (*p->in != '\\' || *ler_skip_blanks(p->in + 1) != '\n')
		return false;
	p->in = ler_skip_blanks(p->in + 1);
	take(p);
	return true;
}

static void copy_quoted(struct parser *p)
{
	char quote = take(p);
	const char *next;

	while (*p->in && *p->in != quote) {
		if (quote == '"' && take_continuation(p))
			continue;
		if (quote == '"' && *p->in == '\\' &&
		    strchr("\"\\`$", p->in[1]))
			p->in++;
		*p->out++ = take(p);
	}
	if (!*p->in) {
		ler_words_warn(&p->where, "this quote is never closed");
		return;
	}
	next = ler_skip_blanks(++p->in);
	/* A comment to a shell, though not to systemd. */
	p->in = next > p->in && *next == '#' ? strchr(next, '\n') : next;
}

static void copy_value(struct parser *p)
{
	char *end;

	while (*p->in == '"' || *p->in == '\'')
		copy_quoted(p);
	for (end = p->out; *p->in && *p->in != '\n';) {
		bool is_blank = *p->in == ' ' || *p->in == '\t';

		if (take_continuation(p))
			continue;
		p->in += *p->in == '\\';
		*p->out++ = take(p);
		if (!is_blank)
			end = p->out;
	}
	*end = '\0';
	p->out = end + 1;
}

static char *skip_space(char *s)
{
	while (*(s = (char *)ler_skip_blanks(s)) == '\n')
		s++;
	return s;
}

/* Unquotes the argument at @s in its place. Returns where the rest starts. */
static char *cut_argument(char *s)
{
	char *out = s, quote = 0;

	while (*s && (quote || skip_space(s) == s)) {
		if (quote ? *s == quote : *s == '"' || *s == '\'') {
			quote ^= *s++;
			continue;
		}
		s += *s == '\\';
		if (*s)
			*out++ = *s++;
	}
	s = skip_space(s);
	*out = '\0';
	return s;
}

static int take_options(struct parser *p, char *s)
{
	struct config_reader *reader = p->reader;
	char **argv = ler_arena_alloc(&reader->texts,
				      (strlen(s) / 2 + 3) * sizeof(*argv));
	int argc = 0;

	if (!argv)
		return ler_no_memory(p->where.err);
	argv[argc++] = program_invocation_short_name;
	for (s = skip_space(s); *s; s = cut_argument(s)) {
		if (ler_is_typographic_quote(s))
			return ler_words_fail(
				&p->where,
				"OPTIONS: expected a plain quote in place of %s",
				LER_LOOKALIKE(s));
		argv[argc++] = s;
	}
	return reader->take_arguments(&p->where, argc, argv, reader->arg);
}

static int take_variable(struct parser *p, const char *name, const char *value)
{
	if (p->reader->take_variable)
		return p->reader->take_variable(name, value);
	return setenv(name, value, true) ? ler_no_memory(p->where.err) : 0;
}

static void skip_line(struct parser *p)
{
	const char *start = ler_skip_blanks(p->in);

	if (!strchr("#;\n", *start))
		ler_words_warn(
			&p->where,
			"ignored: in a file that sets OPTIONS or other variables, each line is NAME=VALUE");
	p->in = strchr(start, '\n');
	take(p);
}

int envfile_parse(struct config_reader *reader, const struct ler_text *text,
		  struct ler_error *err)
{
	struct parser p = { reader, { text->name, .err = err }, text->data, 1 };
	unsigned long options_line = 0;
	char *options = NULL;
	int ret = 0;

	p.out = ler_arena_alloc(&reader->texts, text->len + 1);
	if (!p.out)
		return ler_no_memory(err);
	while (!ret && *p.in) {
		char *name = p.out, *value;
		const char *start;
		size_t len;

		p.where.line = p.line;
		start = find_name(p.in, &len);
		if (!start) {
			skip_line(&p);
			continue;
		}
		memcpy(name, start, len);
		name[len] = '\0';
		value = p.out += len + 1;
		p.in = ler_skip_blanks(strchr(start, '=') + 1);
		copy_value(&p);
		if (strcmp(name, "OPTIONS") != 0) {
			ret = take_variable(&p, name, value);
		} else {
			options = value;
			options_line = p.where.line;
		}
	}
	p.where.line = options_line;
	return ret || !options ? ret : take_options(&p, options);
}
