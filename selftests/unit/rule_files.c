// SPDX-License-Identifier: GPL-2.0
/* Rule files and SRL as text: what they come to, and what is said of faults. */
#include <ctype.h>
#include <glob.h>
#include <limits.h>

#include "agent/proto/rtfm/program.h"
#include "selftests/unit/ktap.h"

#define RULES "t.rules"
#define SRL "t.srl"

struct example {
	const char *name, *source, *want;
};

static char listing[1 << 16];

/* Returns the rules, each followed by "; ", or else the error. */
static const char *compile_bytes(const char *name, const void *bytes,
				 size_t len)
{
	struct rtfm_program program = { 0 };
	char rule[RTFM_RULE_SIZE], *out = listing;
	struct ler_text text = { 0 };
	struct ler_error err;

	if (ler_text_decode(&text, name, bytes, len, &err) ||
	    rtfm_program_compile(&program, &text, &err))
		out += sprintf(out, "%s", err.text);
	rtfm_program_bind(&program, 7);
	for (size_t i = 0; i < program.count && i < 200; i++)
		out += sprintf(out, "%s; ",
			       rtfm_rule_text(rule, &program.rules[i]));
	for (size_t i = 0; i < program.warning_count; i++)
		out += sprintf(out, "warning: %s", program.warnings[i]);
	rtfm_program_free(&program);
	ler_text_free(&text);
	return listing;
}

static const char *compile(const char *name, const char *source)
{
	return compile_bytes(name, source, strlen(source));
}

static void check_examples(const struct example *examples, size_t count)
{
	for (const struct example *e = examples; e < examples + count; e++)
		if (!EXPECT_SUBSTR(compile(e->name, e->source), e->want))
			ktap_note("from: %s", e->source);
}

static void notations(void)
{
	/* clang-format off */
	static const struct example examples[] = {
		{ SRL, "if SourcePeerAddress == 130.216/16 ignore;", "& 255.255.0.0 = 130.216.0.0:" },
		{ SRL, "if SourcePeerAddress == 10/8 ignore;", "& 255.0.0.0 = 10.0.0.0:" },
		{ SRL, "if SourcePeerAddress == C0-A8 & FF-FF ignore;", "& 255.255.0.0 = 192.168.0.0:" },
		{ SRL, "if SourcePeerAddress == 2001:db8::/33 ignore;", "/ 33 = 2001:db8:: :" },
		{ SRL, "if DestAdjacentAddress == 1.3.10!50 ignore;", "= 01-03-00-0A-00-32:" },
		{ SRL, "if SourceTransAddress == 0.23 ignore;", "& 65535 = 23:" },
		{ SRL, "if SourceTransAddress == 1024/6 ignore;", "& 64512 = 1024:" },
		{ SRL, "if FlowKind == 'W' ignore;", "flowKind & 255 = 87:" },
		{ SRL, "if DSCP == ef ignore;", "dscp & 63 = 46:" },
		{ SRL, "if TopLabel == 1048575 ignore;", "& 1048575 = 1048575:" },
		{ SRL, "if SourceSubscriberID == \"a\\\"\\xff\" ignore;", "/ 160 = \"a\\\"\\xff\":" },
		{ SRL, "if FlowRuleset == 7 ignore; count;", "null & 0 = 0: Ignore, 0; null & 0 = 0: Count" },
		{ SRL, "if FlowRuleset == 8 ignore; count;", "null & 0 = 0: Goto, 2; null & 0 = 0: Count" },
		{ SRL, "define end = save vlan\\; count\\; ;\nend", "vlan & 4095 = 0: CountPkt" },
		{ SRL, "define a = (1, 2); define b = (a, 3); if vlan == b ignore;", "= 2: Ignore, 0; vlan & 4095 = 3:" },
		{ RULES, "SourcePeerAddress/128=2001:db8::1:Count,0;", "/ 128 = 2001:db8::1 : Count, 0" },
		{ RULES, "DestTransAddress & 255.255 = www: Retry, 0;", "& 65535 = 80: NoMatch, 0" },
		{ RULES, "v2 & 0 = DestClass: Assign, Next;", "v2 & 0 = destClass: Assign, 2" },
		{ RULES, "a: b: Null & 0 = 0: PopTo, B;", "PopTo, 1" },
		{ RULES, "Null & 0 = 0: Goto, a;\na: vlan & 255 = 0: PushPktTo, Next;", "GotoAct, 2" },
		{ RULES, "vlan & 255 = 0: PushPktTo, Next;", "warning: t.rules:1:1: this PushPkt rule is tested" },
	};
	/* clang-format on */

	check_examples(examples, ARRAY_SIZE(examples));
}

static void errors_have_line_and_column(void)
{
	/* clang-format off */
	static const struct example examples[] = {
		{ RULES, "", "expected at least one rule" },
		{ RULES, "Null & 0 = 0: Goto next_one;", "t.rules:1:19: expected \",\" after \"Goto\"" },
		{ RULES, "#\nNull & 0 = 0: Count, 0\n#\n", "t.rules:2:23: expected \";\"" },
		{ RULES, "here\n  Null & 0 = 0: Count, 0;", "1:5: expected \":\" after the label \"here\"" },
		{ RULES, "Null & 0 = 0: Goto, there;", "1:21: there is no label \"there\"" },
		{ RULES, "Null & 0 = 0: Goto, 9;", "1:21: there is no rule 9" },
		{ RULES, "a:\nA: Null & 0 = 0: Count, 0;", "2:1: there is a label \"A\" already" },
		{ RULES, "Nul & 0 = 0: Count, 0;", "1:1: \"Nul\" is no attribute" },
		{ RULES, "ToPDUs & 0 = 0: Count, 0;", "1:1: a rule cannot select toPDUs" },
		{ RULES, "Null & 0 = 0: Jump, 1;", "1:15: \"Jump\": expected an action" },
		{ RULES, "vlan & 0 = 1: Assign, 1;", "1:1: only v1 to v5, classes and kinds" },
		{ RULES, "v1 & 0 = 3: Assign, 1;", "1:10: \"3\": expected an attribute" },
		{ RULES, "DestPeerAddress & 255.0 = 10.256: Count, 0;", "1:27: \"10.256\": expected an address" },
		{ RULES, "DestPeerAddress & 255.0 = 10.1: Count, 0;", "1:27: \"10.1\" has bits outside the mask" },
		{ RULES, "SET 256", "1:5: \"256\": expected a rule set number from 1 to 255" },
		{ RULES, "if vlan == 1 count;", "must end in .srl" },
		{ SRL, "count", "t.srl:1:6: expected \";\" after \"count\"" },
		{ SRL, "\n\tif vlan = 1 count;", "2:9: expected \"==\"" },
		{ SRL, "if SourceTransAddress == 1.2.3.4 count;", "1:26: \"1.2.3.4\" is too large" },
		{ SRL, "if SourcePeerAddress == 10.0.0.0/33 count;", "1:34: \"33\": expected a width from 0 to 32" },
		{ SRL, "if TopLabel == 1048576 count;", "goes up to 1048575" },
		{ SRL, "{ count;\n", "1:1: this \"{\" has no }" },
		{ SRL, "a: { } exit a;", "1:13: no block around this EXIT" },
		{ SRL, "a: { call s () endcall; }\nsubroutine s () exit a; endsub;", "2:22: no block around" },
		{ SRL, "return;", "1:1: RETURN is outside any subroutine" },
		{ SRL, "store vlan := 1;", "1:7: \"vlan\" is no variable" },
		{ SRL, "store FlowKind := 256;", "1:19: \"256\" is too large" },
		{ SRL, "save MatchingStoD;", "1:6: matchingStoD can be tested but not saved" },
		{ SRL, "save ToOctets;", "1:6: toOctets can only be read" },
		{ SRL, "call s () endcall;", "1:6: there is no subroutine \"s\"" },
		{ SRL, "call s (vlan) endcall; subroutine s (variable v) endsub;", "1:9: \"vlan\": the parameter \"v\" is a VARIABLE" },
		{ SRL, "call s () endcall; subroutine s () call s () endcall; endsub;", "1:41: the subroutine \"s\" comes to call itself" },
		{ SRL, "define count = 1;", "1:8: \"count\" is a reserved word" },
		{ SRL, "define a = a;\nif vlan == a count;", "is defined in terms of itself" },
		{ SRL, "define a = 5000;\n\nif vlan == a count;", "1:12: \"5000\" is too large: vlan goes up to 4095 (in a define used on line 3)" },
		{ SRL, "if vlan == \xe2\x80\x9c" "1 count;", "1:12: expected ASCII in place of a typographic quote (U+201C)" },
	};
	/* clang-format on */

	check_examples(examples, ARRAY_SIZE(examples));
}

static const char *compile_repeated(const char *name, const char *head,
				    const char *part, size_t times,
				    const char *tail)
{
	char *source = malloc(strlen(head) + times * strlen(part) +
			      strlen(tail) + 1),
	     *out;

	if (!source)
		abort();
	for (out = stpcpy(source, head); times; times--)
		out = stpcpy(out, part);
	stpcpy(out, tail);
	compile(name, source);
	free(source);
	return listing;
}

static void limits(void)
{
	static const char rule[] = "Null&0=0:Count,0;\n";
	char bomb[2048] = "define a0 = ;", *out = strchr(bomb, '\0');

	EXPECT_SUBSTR(compile_repeated(RULES, "", rule, 65535, ""),
		      "Count, 0; ");
	EXPECT_SUBSTR(compile_repeated(RULES, "", rule, 65536, ""),
		      "65536:1: a rule set has at most 65535 rules");
	EXPECT_SUBSTR(compile_repeated(SRL, "if vlan == (", "1,", 65533,
				       "1) ignore;"),
		      "Ignore, 0; ");
	EXPECT_SUBSTR(compile_repeated(SRL, "if vlan == (", "1,", 65534,
				       "1) ignore;"),
		      "at most 65535 rules");
	EXPECT_SUBSTR(compile_repeated(SRL, "", "if vlan == 1 ignore; else ",
				       5000, "count;"),
		      "Ignore, 0; ");
	EXPECT_SUBSTR(compile_repeated(SRL, "", "{", 100000, ""),
		      "nested more than 200 deep");
	EXPECT_SUBSTR(compile_repeated(SRL, "if ", "(", 100000, ""),
		      "nested more than 200 deep");

	for (int i = 1; i < 30; i++)
		out += sprintf(out, "define a%d = a%d a%d;", i, i - 1, i - 1);
	stpcpy(out, "a29 count;");
	EXPECT_SUBSTR(compile(SRL, bomb), "the defines expand to more than");
}

static void random_operand(struct ler_operand *operand, unsigned int usual)
{
	operand->len = random() % 2 ? usual :
				      random() % (LER_OPERAND_LEN_MAX + 1);
	for (size_t i = 0; i < operand->len; i++)
		operand->octets[i] = random() % 3 ? -(random() % 2) : random();
}

/* A manager can load any octets, and "lerctl save" must keep them. */
static void any_rule_survives_as_text(void)
{
	srandom(1);
	for (int i = 0; i < 200000; i++) {
		const struct rtfm_attr *attr =
			rtfm_attr(random() % 2 ? random() % 64 :
						 LER_RTFM_DSCP + random() % 8);
		struct ler_meter_rule_row rule = { 0 }, again;
		char text[RTFM_RULE_SIZE];
		struct ler_error err;

		if (!attr || !(attr->flags & RTFM_IN_RULE))
			continue;
		rule.selector = attr->number;
		rule.action = 1 + random() % LER_OPCODE_POP_TO_ACT;
		rule.parameter = random();
		random_operand(&rule.mask, rtfm_attr_width(attr));
		random_operand(&rule.value, rtfm_attr_width(attr));
		if (rtfm_rule_parse(&again, rtfm_rule_text(text, &rule), &err))
			FAIL("%s: %s", text, err.text);
		else
			EXPECT_MSG(rtfm_rule_equal(&rule, &again), "%s changes",
				   text);
	}
}

enum variant {
	BOM,
	CRLF,
	UTF16LE,
	UTF16BE,
	TABS,
	TRAILING,
	UNENDED,
	UPPER,
	LOWER,
	VARIANTS
};

static size_t vary(char *out, const struct ler_text *text, enum variant variant)
{
	static const char *const marks[VARIANTS] = {
		[BOM] = "\xef\xbb\xbf", [UTF16LE] = "\xff\xfe", [UTF16BE] = "\xfe\xff"
	};
	char *start = out;

	out = stpcpy(out, marks[variant] ?: "");
	for (size_t i = 0; i < text->len - (variant == UNENDED); i++) {
		int c = (unsigned char)text->data[i];

		if (c == '\n' && (variant == CRLF || variant == TRAILING))
			*out++ = variant == CRLF ? '\r' : ' ';
		if (variant == UPPER || variant == LOWER)
			c = variant == UPPER ? toupper(c) : tolower(c);
		if (variant == UTF16BE)
			*out++ = 0;
		*out++ = (char)(variant == TABS && c == ' ' ? '\t' : c);
		if (variant == UTF16LE)
			*out++ = 0;
	}
	return out - start;
}

static void check_variants(const struct ler_text *text)
{
	static char want[sizeof(listing)], varied[1 << 14];

	stpcpy(want, compile(text->name, text->data));
	EXPECT_MSG(!strstr(want, text->name), "%s", want);
	for (int variant = 0; variant < VARIANTS; variant++)
		if (!EXPECT_STR(compile_bytes(text->name, varied,
					      vary(varied, text, variant)),
				want))
			ktap_note("variant %d of %s", variant, text->name);
}

static void examples_compile_however_they_are_saved(void)
{
	struct ler_text text;
	glob_t files;

	if (!EXPECT(!glob("Documentation/examples/*.{rules,srl}", GLOB_BRACE,
			  NULL, &files)))
		return;
	for (size_t i = 0; i < files.gl_pathc; i++) {
		if (EXPECT(!ler_text_read(&text, files.gl_pathv[i], NULL)))
			check_variants(&text);
		ler_text_free(&text);
	}
	globfree(&files);
}

/* Puts in what each error says is missing, where it says. */
static void check_misprints(const char *name, const char *want)
{
	char path[PATH_MAX], source[1 << 13], found[256] = "", *at;
	struct ler_text text;
	const char *error;

	snprintf(path, sizeof(path), "%s/data/rtfm/%s",
		 getenv("LER_SHARED") ?: "../shared", name);
	if (ler_text_read(&text, path, NULL)) {
		ktap_skip("no data/rtfm in $LER_SHARED");
		return;
	}
	snprintf(source, sizeof(source) - 8, "%s", text.data);
	ler_text_free(&text);

	for (int i = 0; i < 8 && !strncmp(error = compile(name, source), name,
				 strlen(name));
	     i++) {
		long line = strtol(error + strlen(name) + 1, &at, 10),
		     column = strtol(at + 1, &at, 10);
		char mark = at[strlen(": expected \"")];

		sprintf(strchr(found, '\0'), "%ld:%ld%c ", line, column, mark);
		for (at = source; --line;)
			at = strchrnul(at, '\n') + 1;
		at += column - 1;
		memmove(at + 1, at, strlen(at) + 1);
		*at = mark;
	}
	EXPECT_STR(found, want);
}

static void the_rfcs_misprints_are_pointed_at(void)
{
	check_misprints("rfc2123-all-flows.rules", "");
	check_misprints("rfc2123-subroutine.rules", "");
	check_misprints("rfc2123-one-network.rules", "7:59, ");
	check_misprints("rfc2123-well-known-ports.rules",
			"21:8: 31:9: 53:28; ");
	check_misprints("rfc2723-ports.srl", "");
	check_misprints("rfc2723-network-groups.srl", "");
}

int main(void)
{
	KTAP_RUN(notations);
	KTAP_RUN(errors_have_line_and_column);
	KTAP_RUN(limits);
	KTAP_RUN(any_rule_survives_as_text);
	KTAP_RUN(examples_compile_however_they_are_saved);
	KTAP_RUN(the_rfcs_misprints_are_pointed_at);
	return ktap_done();
}
