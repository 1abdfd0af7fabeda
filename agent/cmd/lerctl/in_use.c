// SPDX-License-Identifier: GPL-2.0
/*
 * Warns of each path, tunnel and encapsulation that a command deletes while
 * something that stays leads to it. Such a "loss" has many "ways": its name, its
 * key, an endpoint that it serves, a path that it backs up, a tunnel over it.
 * All are collected first, so that one pass over the rules finds their users.
 */
#include <stdarg.h>
#include <sys/socket.h>

#include "agent/cmd/lerctl/lsp.h"
#include "agent/cmd/lerctl/preview.h"
#include "agent/lib/encap.h"
#include "agent/lib/oam.h"
#include "agent/lib/rule.h"

#define RULES_NAMED 8
#define OTHERS_NAMED 3

struct loss {
	uint32_t rule_count, other_count;
	uint32_t rules[RULES_NAMED];
	const char *others[OTHERS_NAMED];
};

struct way {
	struct loss *loss; /* NULL if it will still lead somewhere. */
	bool by_backup;
};

/* What the command does to a path, by its name or that of its index. */
enum outcome {
	DELETED = 1,
	GIVEN_HOPS = 2,
	LOSES_XC = 4,
	KEEPS_XC = 8,
	GAINS_XC = 16,
};

struct search {
	struct ctl *ctl;
	struct ler_dict losses, ways, outcomes;
	struct ler_arena texts;
	bool failed; /* For want of memory. */
};

static void *obtain(struct search *s, struct ler_dict *dict, const char *key,
		    size_t size)
{
	void *value = ler_dict_obtain(dict, key, strlen(key) + 1, size);

	s->failed |= !value;
	return value;
}

static void *find(const struct ler_dict *dict, const char *key)
{
	return ler_dict_find(dict, key, strlen(key) + 1);
}

static struct way *lead(struct search *s, const char *name, struct loss *loss)
{
	struct way *way = obtain(s, &s->ways, name, sizeof(*way));

	if (way)
		way->loss = loss;
	return way;
}

static struct loss *lose(struct search *s, const char *name)
{
	struct loss *loss = obtain(s, &s->losses, name, sizeof(*loss));

	lead(s, name, loss);
	return loss;
}

static struct loss *loss_at(const struct search *s, const char *name)
{
	const struct way *way = find(&s->ways, name);

	return way ? way->loss : NULL;
}

static void withdraw(struct search *s, enum ctl_referent kind, const char *name)
{
	s->failed |= !!ctl_withdraw(s->ctl, kind, name);
}

/* Ways and losses go by such texts. */
#define LSP_WAY(name) CTL_FORMAT("lsp %s", CTL_NAME(name))
#define TUNNEL_WAY(name) CTL_FORMAT("tunnel %s", CTL_NAME(name))
#define ENCAP_WAY(name) CTL_FORMAT("encap %s", CTL_NAME(name))
#define TUNNEL_KEY_WAY(key)                                             \
	CTL_FORMAT("tunnel-id %u %u %u %u", (key)->id, (key)->instance, \
		   (key)->ingress, (key)->egress)

static const char *xc_way(char *buf, const struct ler_xc_key *key)
{
	char index[LER_FORMAT_SIZE], in[LER_FORMAT_SIZE], out[LER_FORMAT_SIZE];

	return ctl_format(buf, "xc %s in-segment %s out-segment %s",
			  ler_format_index(index, &key->index),
			  ler_format_index(in, &key->in_segment),
			  ler_format_index(out, &key->out_segment));
}

static const char *endpoint_way(char *buf, const struct ler_ip *endpoint,
				const uint32_t *color, enum ler_payload payload)
{
	char address[LER_FORMAT_SIZE];

	return ctl_format(buf, "endpoint %s %lld %d",
			  ler_format_ip(address, endpoint),
			  color ? *color : -1LL, payload);
}

static int add_outcome(struct search *s, const char *name, enum outcome outcome)
{
	unsigned int *outcomes =
		obtain(s, &s->outcomes, name, sizeof(*outcomes));

	if (outcomes)
		*outcomes |= outcome;
	return 0;
}

static unsigned int outcome_of(const struct search *s, const char *name)
{
	const unsigned int *outcomes = find(&s->outcomes, name);

	return outcomes ? *outcomes : 0;
}

static int note_deleted_path(const void *row, void *s)
{
	return add_outcome(s, ((const struct ler_lsp_row *)row)->name, DELETED);
}

static int note_written_path(const void *row, void *s)
{
	const struct ler_lsp_row *lsp = row;

	return lsp_is_rows(lsp) ? 0 : add_outcome(s, lsp->name, GIVEN_HOPS);
}

static int note_xc(const void *row, bool goes, void *s)
{
	const struct ler_xc_row *xc = row;
	char name[CTL_TEXT_SIZE];

	if (goes)
		lose(s, xc_way(name, &xc->key));
	ctl_path_name(name, &xc->key.index);
	return add_outcome(s, name, goes ? LOSES_XC : KEEPS_XC);
}

static int note_written_xc(const void *row, void *s)
{
	const struct ler_xc_row *xc = row;
	char name[CTL_TEXT_SIZE];

	lead(s, xc_way(name, &xc->key), NULL);
	ctl_path_name(name, &xc->key.index);
	return add_outcome(s, name, GAINS_XC);
}

/* A path also goes with its last cross-connect. */
static int note_path(const void *row, bool goes, void *s)
{
	const struct ler_lsp_row *lsp = row;
	char alias[LER_NAME_LEN_MAX + 1];
	struct loss *loss;
	unsigned int outcome;

	ctl_path_name(alias, &lsp->index);
	outcome = outcome_of(s, lsp->name) | outcome_of(s, alias);
	if (!(outcome & DELETED) && outcome != LOSES_XC)
		return 0;
	loss = lose(s, LSP_WAY(lsp->name));
	lead(s, LSP_WAY(alias), outcome & GAINS_XC ? NULL : loss);
	withdraw(s, CTL_LSP, lsp->name);
	withdraw(s, CTL_LSP, alias);
	return 0;
}

static int find_lost_paths(struct search *s)
{
	struct ctl *ctl = s->ctl;
	bool xcs = preview_deletes(ctl, &ctl_xc);
	int ret = xcs ? preview_present(ctl, &ctl_xc, note_xc, s) : 0;

	if (ret || !(xcs || preview_deletes(ctl, &ctl_lsp)))
		return ret;
	return preview_written(ctl, &ctl_xc, note_written_xc, s)	    ?:
		       preview_written(ctl, &ctl_lsp, note_written_path, s) ?:
		       preview_deleted(ctl, &ctl_lsp, note_deleted_path, s) ?:
		       preview_present(ctl, &ctl_lsp, note_path, s);
}

static void lead_tunnel(struct search *s, const struct ler_tunnel_row *tunnel,
			struct loss *loss)
{
	lead(s, TUNNEL_WAY(tunnel->name), loss);
	lead(s, TUNNEL_KEY_WAY(&tunnel->key), loss);
}

static int note_tunnel(const void *row, bool goes, void *s)
{
	const struct ler_tunnel_row *tunnel = row;

	if (goes) {
		lead_tunnel(s, tunnel, lose(s, TUNNEL_WAY(tunnel->name)));
		withdraw(s, CTL_TUNNEL, tunnel->name);
	}
	return 0;
}

/* A new key deletes a tunnel and adds one, which keeps the name. */
static int note_written_tunnel(const void *row, void *s)
{
	lead_tunnel(s, row, NULL);
	return 0;
}

static int find_lost_tunnels(struct search *s)
{
	if (!preview_deletes(s->ctl, &ctl_tunnel))
		return 0;
	return preview_present(s->ctl, &ctl_tunnel, note_tunnel, s) ?:
		       preview_written(s->ctl, &ctl_tunnel, note_written_tunnel,
				       s);
}

/* The first to claim an endpoint, a colour and a family gets those packets. */
static void claim_endpoint(struct search *s, const struct ler_encap_row *encap,
			   struct loss *loss)
{
	const struct ler_labels *colors = &encap->colors;
	char way[CTL_TEXT_SIZE];

	for (uint32_t i = 0; !encap->routes_only && (!i || i < colors->count);
	     i++) {
		for (enum ler_payload payload = LER_PAYLOAD_IPV4;
		     payload <= LER_PAYLOAD_IPV6; payload++) {
			endpoint_way(way, &encap->endpoint,
				     colors->count ? &colors->label[i] : NULL,
				     payload);
			if ((!encap->payload || encap->payload == payload) &&
			    !find(&s->ways, way))
				lead(s, way, loss);
		}
	}
}

static int note_encap(const void *row, bool goes, void *s)
{
	const struct ler_encap_row *encap = row;

	claim_endpoint(s, encap, goes ? lose(s, ENCAP_WAY(encap->name)) : NULL);
	if (goes)
		withdraw(s, CTL_ENCAP, encap->name);
	return 0;
}

/* One that the same command puts in another's place is meant to take over. */
static int note_written_encap(const void *row, void *s)
{
	claim_endpoint(s, row, NULL);
	return 0;
}

static int find_lost_encaps(struct search *s)
{
	if (!preview_deletes(s->ctl, &ctl_encap))
		return 0;
	return preview_written(s->ctl, &ctl_encap, note_written_encap, s) ?:
		       preview_present(s->ctl, &ctl_encap, note_encap, s);
}

/* Only an endpoint can have another loss for each @payload. */
static struct loss *loss_behind(const struct search *s,
				const struct ler_target_ref *target,
				enum ler_payload payload)
{
	char way[CTL_TEXT_SIZE], name[LER_NAME_LEN_MAX + 1];

	if (target->kind != LER_ACTION_LSP && target->kind != LER_ACTION_TUNNEL)
		return NULL;
	if (target->by_name)
		return loss_at(s, ctl_format(way, "%s %s",
					     ctl_target_object(target),
					     CTL_NAME(target->name)));
	if (target->is_encap)
		return loss_at(s,
			       endpoint_way(way, &target->endpoint,
					    target->has_color ? &target->color :
								NULL,
					    payload));
	if (target->kind == LER_ACTION_TUNNEL)
		return loss_at(s, TUNNEL_KEY_WAY(&target->tunnel));
	ctl_path_name(name, &target->xc.index);
	return loss_at(s, LSP_WAY(name)) ?:
					   loss_at(s, xc_way(way, &target->xc));
}

static void add_user(struct search *s, struct loss *loss, const char *user)
{
	char *copy;

	if (loss->other_count++ >= OTHERS_NAMED)
		return;
	copy = ler_arena_alloc(&s->texts, strlen(user) + 1);
	s->failed |= !copy;
	if (copy)
		loss->others[loss->other_count - 1] =
			memcpy(copy, user, strlen(user) + 1);
}

static void lead_by_backup(struct search *s, const char *name,
			   struct loss *loss)
{
	struct way *way = lead(s, LSP_WAY(name), loss);

	if (way)
		way->by_backup = true;
}

static int check_backup(const void *row, void *data)
{
	const struct ler_lsp_row *lsp = row;
	char alias[LER_NAME_LEN_MAX + 1];
	struct search *s = data;
	const struct way *way =
		*lsp->backup ? find(&s->ways, LSP_WAY(lsp->backup)) : NULL;

	/* A backup's own backup is not used. */
	if (!way || !way->loss || way->by_backup ||
	    loss_at(s, LSP_WAY(lsp->name)))
		return 0;
	add_user(s, way->loss,
		 CTL_FORMAT("lsp %s as its backup", CTL_NAME(lsp->name)));
	lead_by_backup(s, lsp->name, way->loss);
	if (lsp->index.len) {
		ctl_path_name(alias, &lsp->index);
		lead_by_backup(s, alias, way->loss);
	}
	return 0;
}

static int check_tunnel(const void *row, void *s)
{
	const struct ler_tunnel_row *tunnel = row;
	struct loss *loss = loss_behind(s, &tunnel->target, LER_PAYLOAD_ANY);

	if (loss) {
		add_user(s, loss, TUNNEL_WAY(tunnel->name));
		lead_tunnel(s, tunnel, loss);
	}
	return 0;
}

static int check_pw(const void *row, void *s)
{
	const struct ler_pw_row *pw = row;
	struct loss *loss = loss_behind(s, &pw->target, LER_PAYLOAD_ANY);

	if (loss)
		add_user(s, loss, CTL_FORMAT("pw %u", pw->id));
	return 0;
}

static int check_me(const void *row, void *s)
{
	const struct ler_me_row *me = row;
	struct loss *loss = loss_behind(s, &me->target, LER_PAYLOAD_ANY);

	if (loss)
		add_user(s, loss,
			 CTL_FORMAT("me %u.%u.%u", me->key.meg, me->key.id,
				    me->key.mp));
	return 0;
}

static void add_rule(struct loss *loss, uint32_t id)
{
	if (loss && loss->rule_count++ < RULES_NAMED)
		loss->rules[loss->rule_count - 1] = id;
}

static int check_rule(const void *row, void *s)
{
	const struct ler_ftn_row *rule = row;
	struct loss *first = loss_behind(s, &rule->target, LER_PAYLOAD_IPV4);
	struct loss *second;

	if (!rule->target.endpoint.len) {
		add_rule(first, rule->id);
		return 0;
	}
	second = loss_behind(s, &rule->target, LER_PAYLOAD_IPV6);
	if (ler_rule_has_addresses(rule))
		first = second = rule->family == AF_INET ? first : second;
	add_rule(first, rule->id);
	if (second != first)
		add_rule(second, rule->id);
	return 0;
}

LER_PRINTF(2, 3) static void append(char *text, const char *fmt, ...)
{
	size_t len = strlen(text);
	va_list args;

	va_start(args, fmt);
	vsnprintf(text + len, CTL_TEXT_SIZE - len, fmt, args);
	va_end(args);
}

static int report(struct ctl *ctl, const struct loss *loss)
{
	char users[CTL_TEXT_SIZE] = "";

	for (uint32_t i = 0; i < loss->rule_count && i < RULES_NAMED; i++)
		append(users, "%s %u",
		       i		    ? "," :
		       loss->rule_count > 1 ? "rules" :
					      "rule",
		       loss->rules[i]);
	if (loss->rule_count > RULES_NAMED)
		append(users, " and %u more", loss->rule_count - RULES_NAMED);
	for (uint32_t i = 0; i < loss->other_count && i < OTHERS_NAMED; i++)
		append(users, "%s%s",
		       i      ? ", " :
		       *users ? ", and by " :
				"",
		       loss->others[i]);
	if (loss->other_count > OTHERS_NAMED)
		append(users, " and %u more", loss->other_count - OTHERS_NAMED);
	if (!*users)
		return 0;
	return ctl_warn(ctl, 0, "deleting %s, which is in use by %s",
			(const char *)ler_dict_key(loss, NULL), users);
}

/* Each pass may add ways for those after it. */
static int find_users(struct search *s)
{
	static const struct {
		const struct ctl_object *object;
		preview_fn *check;
	} passes[] = {
		{ &ctl_lsp, check_backup }, { &ctl_tunnel, check_tunnel },
		{ &ctl_pw, check_pw },	    { &ctl_me, check_me },
		{ &ctl_ftn, check_rule },
	};
	int ret = 0;

	for (size_t i = 0; !ret && i < ARRAY_SIZE(passes); i++)
		ret = preview_future(s->ctl, passes[i].object, passes[i].check,
				     s);
	return ret;
}

int ctl_check_deletions(struct ctl *ctl)
{
	const struct loss *loss = NULL;
	struct search s = { ctl };
	int ret = find_lost_paths(&s)		?:
			  find_lost_tunnels(&s) ?:
						  find_lost_encaps(&s);

	if (!ret && s.losses.count)
		ret = find_users(&s);
	if (!ret && s.failed)
		ret = ler_no_memory(&ctl->err);
	while (!ret && (loss = ler_dict_next(&s.losses, loss)))
		ret = report(ctl, loss);
	ler_dict_free(&s.losses);
	ler_dict_free(&s.ways);
	ler_dict_free(&s.outcomes);
	ler_arena_free(&s.texts);
	return ret;
}
