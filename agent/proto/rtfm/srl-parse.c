// SPDX-License-Identifier: GPL-2.0
/* Recursive descent over the grammar in RFC 2723's appendix A. */
#include "agent/proto/rtfm/srl.h"

/* Far more than fits a rule set; it keeps a runaway define out of memory. */
#define NODES_MAX 1000000

struct label {
	struct srl_stmt *block;
	bool open;
};

struct parser {
	struct srl *srl;
	struct rtfm_scanner *s;
	const struct srl_sub *sub; /* NULL in the outer block. */
	struct ler_dict labels; /* Of that scope. */
	unsigned int depth;
	size_t nodes;
};

static int parse_stmt(struct parser *p, struct srl_stmt **out);
static int parse_expr(struct parser *p, struct srl_expr **out);

static void *new_node(struct parser *p, size_t size)
{
	void *node;

	if (++p->nodes > NODES_MAX) {
		rtfm_fail(p->s, &p->s->last, "the program is too large");
		return NULL;
	}
	node = ler_arena_alloc(&p->srl->arena, size);
	if (!node)
		ler_no_memory(p->s->err);
	return node;
}

#define NEW(p, at) ((at) = new_node(p, sizeof(*(at))))

static int descend(struct parser *p)
{
	if (++p->depth <= SRL_DEPTH_MAX)
		return 0;
	return rtfm_fail(p->s, &p->s->token, "nested more than %d deep",
			 SRL_DEPTH_MAX);
}

static const struct srl_ref *find_parameter(const struct srl_sub *sub,
					    const struct rtfm_token *name)
{
	const struct srl_ref *ref = sub ? sub->parameters : NULL;

	while (ref && !rtfm_token_same(&ref->token, name))
		ref = ref->next;
	return ref;
}

static int parse_ref(struct parser *p, struct srl_ref *ref)
{
	const struct rtfm_token *token = &p->s->token;
	const struct srl_ref *parameter = find_parameter(p->sub, token);
	const struct rtfm_attr *attr = rtfm_attr_find(token->text, token->len);

	ref->token = *token;
	if (parameter) {
		ref->parameter = parameter->parameter;
		ref->variable = parameter->variable;
	} else if (!attr || attr->syntax == RTFM_UNTYPED) {
		return rtfm_expected(p->s,
				     p->sub ? "an attribute or a parameter" :
					      "an attribute");
	} else if (attr->flags & RTFM_IN_RULE ||
		   attr->number == RTFM_RULE_SET) {
		ref->attr = attr;
		ref->variable = attr->flags & RTFM_COMPUTED;
	} else {
		return rtfm_fail(
			p->s, token,
			"%s can only be read from a flow, not tested or saved",
			attr->name);
	}
	return rtfm_scan_next(p->s);
}

static int parse_operand(struct parser *p, struct srl_operand **out)
{
	if (!NEW(p, *out))
		return -EINVAL;
	return rtfm_scan_value(p->s, &(*out)->operand) ?:
		       rtfm_scan_mask(p->s, &(*out)->operand);
}

/* Lists nest, since a define for one can be used inside another. */
static int parse_operands(struct parser *p, struct srl_operand **tail)
{
	struct rtfm_scanner *s = p->s;
	size_t open = 0;

	for (;;) {
		for (; rtfm_scan_at(s, "("); open++)
			if (rtfm_scan_next(s))
				return -EINVAL;
		if (parse_operand(p, tail))
			return -EINVAL;
		tail = &(*tail)->next;
		for (; open && !rtfm_scan_at(s, ","); open--) {
			if (!rtfm_scan_at(s, ")"))
				return rtfm_expected(s, "\",\" or \")\"");
			if (rtfm_scan_next(s))
				return -EINVAL;
		}
		if (!open)
			return 0;
		if (rtfm_scan_next(s))
			return -EINVAL;
	}
}

static int parse_factor(struct parser *p, struct srl_expr **out)
{
	struct rtfm_scanner *s = p->s;

	if (rtfm_scan_at(s, "(")) {
		if (descend(p) || rtfm_scan_next(s) || parse_expr(p, out))
			return -EINVAL;
		p->depth--;
		return rtfm_scan_expect(s, ")");
	}
	if (!NEW(p, *out) || parse_ref(p, &(*out)->ref) ||
	    rtfm_scan_expect(s, "=="))
		return -EINVAL;
	return parse_operands(p, &(*out)->operands);
}

static int parse_series(struct parser *p, struct srl_expr **out, int kind,
			int (*parse)(struct parser *p, struct srl_expr **out))
{
	const char *mark = kind == SRL_AND ? "&&" : "||";
	struct srl_expr *term;

	if (parse(p, &term))
		return -EINVAL;
	*out = term;
	if (!rtfm_scan_at(p->s, mark))
		return 0;
	if (!NEW(p, *out))
		return -EINVAL;
	(*out)->kind = kind;
	(*out)->terms = term;
	for (; rtfm_scan_at(p->s, mark); term = term->next)
		if (rtfm_scan_next(p->s) || parse(p, &term->next))
			return -EINVAL;
	return 0;
}

static int parse_term(struct parser *p, struct srl_expr **out)
{
	return parse_series(p, out, SRL_AND, parse_factor);
}

static int parse_expr(struct parser *p, struct srl_expr **out)
{
	return parse_series(p, out, SRL_OR, parse_term);
}

/* From here on, a statement's first word has been taken. */
static int parse_save(struct parser *p, struct srl_stmt *stmt)
{
	struct rtfm_scanner *s = p->s;

	if (!NEW(p, stmt->ref) || parse_ref(p, stmt->ref))
		return -EINVAL;
	if (rtfm_scan_at(s, "=")) {
		if (rtfm_scan_next(s) || parse_operand(p, &stmt->operand))
			return -EINVAL;
	} else if (!NEW(p, stmt->operand) ||
		   rtfm_scan_mask(s, &stmt->operand->operand)) {
		return -EINVAL;
	}
	return rtfm_scan_expect(s, ";");
}

static int parse_store(struct parser *p, struct srl_stmt *stmt)
{
	struct rtfm_scanner *s = p->s;

	if (!NEW(p, stmt->ref) || parse_ref(p, stmt->ref))
		return -EINVAL;
	if (!stmt->ref->variable)
		return rtfm_fail(
			s, &stmt->ref->token,
			"%s is no variable: STORE sets a class or a kind",
			RTFM_QUOTE(&stmt->ref->token));
	if (rtfm_scan_expect(s, ":=") || !NEW(p, stmt->operand) ||
	    rtfm_scan_value(s, &stmt->operand->operand))
		return -EINVAL;
	return rtfm_scan_expect(s, ";");
}

static int parse_action(struct parser *p, struct srl_stmt *stmt)
{
	struct rtfm_scanner *s = p->s;

	if (!rtfm_scan_at(s, "save"))
		return parse_stmt(p, &stmt->body);
	if (rtfm_scan_next(s))
		return -EINVAL;
	stmt->save = rtfm_scan_at(s, ";") || rtfm_scan_at(s, ",");
	if (rtfm_scan_at(s, ";"))
		return rtfm_scan_next(s);
	if (stmt->save)
		return rtfm_scan_next(s) ?: parse_stmt(p, &stmt->body);

	if (!NEW(p, stmt->body))
		return -EINVAL;
	stmt->body->kind = SRL_SAVE;
	stmt->body->token = s->last;
	return parse_save(p, stmt->body);
}

/* A chain of ELSE IF is a loop, so that it can be of any length. */
static int parse_if(struct parser *p, struct srl_stmt *stmt)
{
	struct rtfm_scanner *s = p->s;

	for (;;) {
		if (parse_expr(p, &stmt->test) || parse_action(p, stmt))
			return -EINVAL;
		if (!rtfm_scan_at(s, "else"))
			return 0;
		if (rtfm_scan_next(s))
			return -EINVAL;
		if (!rtfm_scan_at(s, "if"))
			return parse_stmt(p, &stmt->otherwise);
		if (!NEW(p, stmt->otherwise))
			return -EINVAL;
		stmt = stmt->otherwise;
		stmt->kind = SRL_IF;
		stmt->token = s->token;
		if (rtfm_scan_next(s))
			return -EINVAL;
	}
}

static int unclosed(struct parser *p, const struct rtfm_token *opener,
		    const char *closer)
{
	return rtfm_fail(p->s, opener, "this %s has no %s", RTFM_QUOTE(opener),
			 closer);
}

static int parse_until(struct parser *p, const struct rtfm_token *opener,
		       const char *closer, struct srl_stmt **tail)
{
	for (; !rtfm_scan_at(p->s, closer); tail = &(*tail)->next) {
		if (p->s->token.kind == RTFM_T_END)
			return unclosed(p, opener, closer);
		if (parse_stmt(p, tail))
			return -EINVAL;
	}
	return rtfm_scan_next(p->s);
}

static int parse_block(struct parser *p, struct srl_stmt *stmt)
{
	return parse_until(p, &stmt->token, "}", &stmt->body);
}

static int parse_labelled(struct parser *p, struct srl_stmt *stmt)
{
	struct rtfm_scanner *s = p->s;
	struct label *label;

	if (rtfm_scan_name(s, "a statement", &stmt->name))
		return -EINVAL;
	if (!rtfm_scan_at(s, ":")) {
		if (p->depth == 1 && !p->sub &&
		    rtfm_token_is_directive(&stmt->name))
			return rtfm_scan_directive(s);
		return rtfm_fail(s, &stmt->name, "%s: expected a statement",
				 RTFM_QUOTE(&stmt->name));
	}
	label = rtfm_name_obtain(&p->labels, &stmt->name, sizeof(*label));
	if (!label)
		return ler_no_memory(s->err);
	if (label->block)
		return rtfm_fail(s, &stmt->name, "there is a label %s already",
				 RTFM_QUOTE(&stmt->name));
	*label = (struct label){ stmt, true };
	if (rtfm_scan_next(s) || rtfm_scan_expect(s, "{"))
		return -EINVAL;
	stmt->token = s->last;
	if (parse_block(p, stmt))
		return -EINVAL;
	label->open = false;
	return 0;
}

static int parse_exit(struct parser *p, struct srl_stmt *stmt)
{
	const struct label *label;

	if (rtfm_scan_name(p->s, "a label", &stmt->name))
		return -EINVAL;
	label = rtfm_name_find(&p->labels, &stmt->name);
	if (!label || !label->open)
		return rtfm_fail(p->s, &stmt->name,
				 "no block around this EXIT has the label %s",
				 RTFM_QUOTE(&stmt->name));
	stmt->block = label->block;
	return rtfm_scan_expect(p->s, ";");
}

static bool at_digit(const struct rtfm_scanner *s)
{
	return s->token.len && s->token.text[0] >= '0' &&
	       s->token.text[0] <= '9';
}

static int parse_return(struct parser *p, struct srl_stmt *stmt)
{
	if (!p->sub)
		return rtfm_fail(p->s, &stmt->token,
				 "RETURN is outside any subroutine");
	stmt->numbered = at_digit(p->s);
	if (stmt->numbered &&
	    rtfm_scan_number(p->s, "a number", 0, UINT32_MAX, &stmt->number))
		return -EINVAL;
	return rtfm_scan_expect(p->s, ";");
}

/* Parses "( ITEM, ... )" into a list, numbering the items for @parse. */
static int parse_refs(struct parser *p, struct srl_ref **tail,
		      int (*parse)(struct parser *p, struct srl_ref *ref))
{
	struct rtfm_scanner *s = p->s;

	if (rtfm_scan_expect(s, "("))
		return -EINVAL;
	for (unsigned int i = 0; !rtfm_scan_at(s, ")"); i++) {
		struct srl_ref *ref;

		if (i == SRL_DEPTH_MAX)
			return rtfm_fail(s, &s->token,
					 "more than %d parameters",
					 SRL_DEPTH_MAX);
		if (i && !rtfm_scan_at(s, ","))
			return rtfm_expected(s, "\",\" or \")\"");
		if ((i && rtfm_scan_next(s)) || !NEW(p, ref))
			return -EINVAL;
		ref->parameter = i;
		if (parse(p, ref))
			return -EINVAL;
		*tail = ref;
		tail = &ref->next;
	}
	return rtfm_scan_next(s);
}

static int parse_case(struct parser *p, struct srl_stmt *call)
{
	struct rtfm_scanner *s = p->s;
	struct rtfm_token token = s->token;
	struct srl_case *added;
	size_t count = 0;

	if (!NEW(p, added) ||
	    rtfm_scan_number(s, "a number", 0, UINT32_MAX, &added->number))
		return -EINVAL;
	for (const struct srl_case *c = call->cases; c; c = c->next) {
		if (c->number == added->number)
			return rtfm_fail(s, &token,
					 "this CALL has a statement %u already",
					 c->number);
		if (++count == LER_RULESET_SIZE_MAX / 16)
			return rtfm_fail(s, &token,
					 "a CALL has at most %zu numbers",
					 count);
	}
	added->next = call->cases;
	call->cases = added;
	return rtfm_scan_expect(s, ":");
}

static int parse_call(struct parser *p, struct srl_stmt *stmt)
{
	struct srl_stmt **tail = &stmt->body;
	struct rtfm_scanner *s = p->s;

	if (rtfm_scan_name(s, "the name of a subroutine", &stmt->name) ||
	    parse_refs(p, &stmt->arguments, parse_ref))
		return -EINVAL;
	for (; !rtfm_scan_at(s, "endcall"); tail = &(*tail)->next) {
		if (!at_digit(s))
			return rtfm_expected(
				s, "ENDCALL, or a number and a statement");
		while (at_digit(s))
			if (parse_case(p, stmt))
				return -EINVAL;
		if (parse_stmt(p, tail))
			return -EINVAL;
		for (struct srl_case *c = stmt->cases; c && !c->stmt;
		     c = c->next)
			c->stmt = *tail;
	}
	return rtfm_scan_next(s) ?: rtfm_scan_expect(s, ";");
}

static int parse_bare(struct parser *p, struct srl_stmt *stmt)
{
	return rtfm_scan_expect(p->s, ";");
}

static int parse_empty(struct parser *p, struct srl_stmt *stmt)
{
	return 0;
}

static const struct {
	const char *word;
	enum srl_kind kind;
	int (*parse)(struct parser *p, struct srl_stmt *stmt);
} statements[] = {
	{ ";", SRL_BLOCK, parse_empty },
	{ "{", SRL_BLOCK, parse_block },
	{ "if", SRL_IF, parse_if },
	{ "save", SRL_SAVE, parse_save },
	{ "store", SRL_SAVE, parse_store },
	{ "count", SRL_COUNT, parse_bare },
	{ "ignore", SRL_IGNORE, parse_bare },
	{ "nomatch", SRL_NOMATCH, parse_bare },
	{ "exit", SRL_EXIT, parse_exit },
	{ "return", SRL_RETURN, parse_return },
	{ "call", SRL_CALL, parse_call },
};

static int parse_stmt(struct parser *p, struct srl_stmt **out)
{
	struct rtfm_scanner *s = p->s;
	size_t i = 0;
	int ret;

	if (descend(p) || !NEW(p, *out))
		return -EINVAL;
	(*out)->token = s->token;
	while (i < ARRAY_SIZE(statements) &&
	       !rtfm_scan_at(s, statements[i].word))
		i++;
	if (i < ARRAY_SIZE(statements)) {
		(*out)->kind = statements[i].kind;
		ret = rtfm_scan_next(s) ?: statements[i].parse(p, *out);
	} else {
		ret = parse_labelled(p, *out);
	}
	p->depth--;
	return ret;
}

static int parse_parameter(struct parser *p, struct srl_ref *ref)
{
	struct rtfm_scanner *s = p->s;

	ref->variable = rtfm_scan_at(s, "variable");
	if (!ref->variable && !rtfm_scan_at(s, "address"))
		return rtfm_expected(s, "ADDRESS or VARIABLE");
	if (rtfm_scan_next(s))
		return -EINVAL;
	if (s->token.len && find_parameter(p->sub, &s->token))
		return rtfm_fail(s, &s->token,
				 "there is a parameter %s already",
				 RTFM_QUOTE(&s->token));
	return rtfm_scan_name(s, "the name of a parameter", &ref->token);
}

static int parse_sub(struct parser *p)
{
	struct rtfm_scanner *s = p->s;
	struct rtfm_token keyword = s->token, name;
	struct ler_dict outer_labels = p->labels;
	struct srl_sub *sub;
	int ret;

	if (rtfm_scan_next(s) ||
	    rtfm_scan_name(s, "the name of a subroutine", &name))
		return -EINVAL;
	sub = rtfm_name_obtain(&p->srl->subs, &name, sizeof(*sub));
	if (!sub)
		return ler_no_memory(s->err);
	if (sub->name.text)
		return rtfm_fail(s, &name, "there is a subroutine %s already",
				 RTFM_QUOTE(&name));
	sub->name = name;

	p->sub = sub;
	p->labels = (struct ler_dict){ 0 };
	ret = parse_refs(p, &sub->parameters, parse_parameter) ?:
		      parse_until(p, &keyword, "ENDSUB", &sub->body);
	ler_dict_free(&p->labels);
	p->labels = outer_labels;
	p->sub = NULL;
	return ret ?: rtfm_scan_expect(s, ";");
}

int srl_parse(struct srl *srl)
{
	struct parser p = { srl, &srl->scanner };
	struct srl_stmt **tail = &srl->body;
	int ret = rtfm_scan_start(p.s);

	while (!ret && p.s->token.kind != RTFM_T_END) {
		if (rtfm_scan_at(p.s, "subroutine"))
			ret = parse_sub(&p);
		else
			ret = parse_stmt(&p, tail);
		if (*tail)
			tail = &(*tail)->next;
	}
	ler_dict_free(&p.labels);
	if (!ret && !srl->body)
		return rtfm_expected(p.s, "at least one statement");
	return ret;
}
