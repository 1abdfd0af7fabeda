// SPDX-License-Identifier: GPL-2.0
#include "agent/proto/oam/config.h"

#include <stdlib.h>
#include <string.h>

#include "agent/lib/codec.h"
#include "agent/lib/values.h"

#define END_SIZE 64

static int append(const void *row, void *data)
{
	struct oam_rows *list = data;

	if (list->count == list->room) {
		void *rows = reallocarray(list->rows, 2 * list->room + 16,
					  list->size);

		if (!rows)
			return -ENOMEM;
		list->rows = rows;
		list->room = 2 * list->room + 16;
	}
	memcpy((char *)list->rows + list->count++ * list->size, row,
	       list->size);
	return 0;
}

static void forget(void *data)
{
	((struct oam_rows *)data)->count = 0;
}

static int load(struct oam_rows *list, const struct ler_row_type *type,
		struct ler_client *client, struct ler_error *err)
{
	struct ler_row_dump dump = { .row = append,
				     .restart = forget,
				     .data = list };
	int ret;

	list->size = type->size;
	forget(list);
	ret = ler_row_dump(client, type, &dump, err);
	if (ret == -ENOMEM)
		return ler_no_memory(err);
	/* Each row is whole, and whatever changed will send an event. */
	return ret == -EINTR ? 0 : ret;
}

int oam_config_load(struct oam_config *config, struct ler_client *client,
		    struct ler_error *err)
{
	return load(&config->megs, &ler_meg_type, client, err)	     ?:
		       load(&config->pws, &ler_pw_type, client, err) ?:
		       load(&config->mes, &ler_me_type, client, err);
}

void oam_config_free(struct oam_config *config)
{
	free(config->megs.rows);
	free(config->mes.rows);
	free(config->pws.rows);
	*config = (struct oam_config){ 0 };
}

/* The first row whose key starts with @number, as every row does with one. */
static const void *find(const struct oam_rows *list, uint32_t number)
{
	const uint32_t *found = NULL;
	size_t low = 0, high = list->count;

	while (low < high) {
		size_t middle = (low + high) / 2;
		const uint32_t *row =
			(void *)((char *)list->rows + middle * list->size);

		if (*row < number) {
			low = middle + 1;
		} else {
			high = middle;
			found = row;
		}
	}
	return found && *found == number ? found : NULL;
}

const struct ler_meg_row *oam_meg(const struct oam_config *config, uint32_t id)
{
	return find(&config->megs, id);
}

const struct ler_pw_row *oam_pw(const struct oam_config *config, uint32_t id)
{
	return find(&config->pws, id);
}

const struct ler_me_row *oam_first_me(const struct oam_config *config,
				      uint32_t meg)
{
	return find(&config->mes, meg);
}

/* Of an associated pair: the tunnel of another ME that comes back to us. */
static const struct ler_tunnel_key *way_back(const struct oam_config *config,
					     const struct ler_me_row *me)
{
	const struct ler_me_row *end =
		(struct ler_me_row *)config->mes.rows + config->mes.count;
	const struct ler_me_row *other = oam_first_me(config, me->key.meg);

	for (; other && other < end && other->key.meg == me->key.meg; other++) {
		const struct ler_tunnel_key *tunnel = &other->target.tunnel;

		if (other->key.id != me->key.id && other->target.has_key &&
		    tunnel->egress == me->target.tunnel.ingress &&
		    tunnel->ingress == me->target.tunnel.egress)
			return tunnel;
	}
	return NULL;
}

static void set_number(struct mep_id *id, uint32_t number, uint32_t instance)
{
	id->number = number;
	id->lsp = id->type == MEP_LSP ? (uint16_t)instance : 0;
}

bool oam_identify(const struct oam_config *config, const struct ler_me_row *me,
		  struct mep_id *local, struct mep_id *peer)
{
	const struct ler_meg_row *meg = oam_meg(config, me->key.meg);
	const struct ler_pw_row *pw = oam_pw(config, me->pw);
	const struct ler_target_ref *target = pw ? &pw->target : &me->target;
	const struct ler_tunnel_key *tunnel = &target->tunnel, *back = NULL;
	struct mep_id head = { .type = MEP_LSP }, tail;
	bool at_tail;

	if (!meg || !target->has_key)
		return false;
	if (pw)
		head.type = MEP_PW;
	else if (meg->service == LER_MEG_SERVICE_SECTION)
		head.type = MEP_SECTION;
	set_number(&head, pw ? pw->id : tunnel->id, tunnel->instance);
	tail = head;
	head.node = tunnel->ingress;
	tail.node = tunnel->egress;

	if (!pw && meg->flow == LER_MEG_FLOW_ASSOCIATED)
		back = way_back(config, me);
	if (back)
		set_number(&tail, back->id, back->instance);
	at_tail = me->role == LER_ME_ROLE_SINK ||
		  (back && me->role == LER_ME_ROLE_NONE);
	*local = at_tail ? tail : head;
	*peer = at_tail ? head : tail;

	local->global = meg->global_id;
	peer->global = meg->peer_global_id ?: meg->global_id;
	set_number(peer, me->peer_tunnel ?: peer->number,
		   me->peer_instance ?: peer->lsp);
	return true;
}

static char *format_end(char *text, const struct mep_id *id, bool with_lsp)
{
	char node[LER_FORMAT_SIZE];
	int len = snprintf(text, END_SIZE, "%u::%.15s::%u", id->global,
			   ler_format_lsr_id(node, id->node), id->number);

	if (with_lsp && id->type == MEP_LSP)
		snprintf(text + len, END_SIZE - len, "::%u", id->lsp);
	return text;
}

/* A1 is the end with the lower identifier, so both ends get the same text. */
static void format_meg(char *text, const struct ler_meg_row *meg,
		       const struct mep_id *a, const struct mep_id *b)
{
	bool in_order = a->global != b->global ? a->global < b->global :
						 a->node <= b->node;
	bool own_lsps = meg->flow == LER_MEG_FLOW_ASSOCIATED;
	char a1[END_SIZE], z9[END_SIZE];
	int len;

	len = snprintf(text, OAM_ID_SIZE, "A1-{%s}::Z9-{%s}",
		       format_end(a1, in_order ? a : b, own_lsps),
		       format_end(z9, in_order ? b : a, own_lsps));
	if (a->type == MEP_LSP && !own_lsps)
		snprintf(text + len, OAM_ID_SIZE - len, "::%u", a->lsp);
}

static void name_by_icc(const struct ler_meg_row *meg,
			const struct ler_me_row *me, struct oam_names *names)
{
	char id[END_SIZE];

	snprintf(id, sizeof(id), "%s::%s::%s", meg->cc, meg->icc, meg->umc);
	snprintf(names->meg, OAM_ID_SIZE, "%s", id);
	if (!me || me->kind != LER_ME_KIND_MEP)
		return;
	snprintf(names->local, OAM_ID_SIZE, "%s::%u", id, me->source_mep);
	snprintf(names->peer, OAM_ID_SIZE, "%s::%u", id, me->sink_mep);
}

void oam_name(const struct oam_config *config, const struct ler_meg_row *meg,
	      const struct ler_me_row *me, struct oam_names *names)
{
	struct mep_id local, peer;

	memset(names, 0, sizeof(*names));
	if (meg && meg->operator_type == LER_MEG_OPERATOR_ICC)
		return name_by_icc(meg, me, names);
	if (!meg || !me || !oam_identify(config, me, &local, &peer))
		return;
	format_meg(names->meg, meg, &local, &peer);
	if (me->kind == LER_ME_KIND_MEP) {
		format_end(names->local, &local, true);
		format_end(names->peer, &peer, true);
	}
}
