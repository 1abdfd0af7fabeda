// SPDX-License-Identifier: GPL-2.0
/* Building and searching the view. */
#include <linux/bsearch.h>
#include <linux/sort.h>

#include "kmod/oam/view.h"

static int compare_wire(const void *circuit, const void *wire)
{
	return strncmp(circuit, ((const struct ler_pw_entry *)wire)->circuit,
		       IFNAMSIZ);
}

static int compare_label(const void *label, const void *in_label)
{
	return *(const u32 *)label -
	       ((const struct ler_in_label *)in_label)->label;
}

static int compare_point(const void *key, const void *point)
{
	return memcmp(key, &((const struct ler_point *)point)->key,
		      sizeof(struct ler_me_key));
}

const struct ler_pw_entry *ler_view_pw(const struct ler_oam_view *view,
				       const char *circuit)
{
	if (!view)
		return NULL;
	return bsearch(circuit, view->wires, view->wire_count,
		       sizeof(*view->wires), compare_wire);
}

struct ler_in_label *ler_view_in_label(const struct ler_oam_view *view,
				       u32 label)
{
	if (!view)
		return NULL;
	return __inline_bsearch(&label, view->in_labels, view->in_label_count,
				sizeof(*view->in_labels), compare_label);
}

const struct ler_point *ler_view_point(const struct ler_oam_view *view,
				       const struct ler_me_key *key)
{
	if (!view)
		return NULL;
	return bsearch(key, view->points, view->point_count,
		       sizeof(*view->points), compare_point);
}

static void view_release(struct ler_version *version)
{
	struct ler_oam_view *view =
		container_of(version, struct ler_oam_view, version);

	for (int i = 0; i < view->wire_count; i++)
		ler_pw_state_put(view->wires[i].state);
	for (int i = 0; i < view->point_count; i++)
		ler_session_put(view->points[i].session);
	kvfree(view);
}

static struct ler_oam_view *view_alloc(size_t wires, size_t points)
{
	struct ler_oam_view *view;

	view = ler_alloc(sizeof(*view) + wires * sizeof(*view->wires) +
			 points * sizeof(*view->points) +
			 (wires + points) * sizeof(*view->in_labels));
	if (!view)
		return NULL;
	view->version.release = view_release;
	view->wires = (void *)(view + 1);
	view->points = (void *)(view->wires + wires);
	view->in_labels = (void *)(view->points + points);
	return view;
}

static void add_wire(struct ler_oam_view *view, const struct ler_pw *pw)
{
	struct ler_pw_entry *wire = &view->wires[view->wire_count++];

	memcpy(wire->circuit, pw->circuit, sizeof(wire->circuit));
	wire->port = pw->port;
	wire->tunnel = pw->target;
	wire->out_label = pw->out_label;
	wire->enabled = pw->admin == LER_ADMIN_UP;
	wire->state = pw->state;
	refcount_inc(&pw->state->refs);

	view->in_labels[view->in_label_count++] = (struct ler_in_label){
		.label = ntohl(pw->in_label),
		.wire = wire,
	};
}

static void add_point(struct ler_oam_view *view, struct ler_oam_net *on,
		      const struct ler_me *me)
{
	struct ler_point *point = &view->points[view->point_count++];
	const struct ler_meg *meg = ler_meg_find(on, me->key.meg);
	struct ler_report report = ler_session_read(me->session);
	const struct ler_pw *pw = ler_pw_find(on, me->pw);
	u32 label = me->in_label ?: report.learned_label;

	point->key = me->key;
	point->section = meg && meg->service == LER_MEG_SERVICE_SECTION;
	point->tunnel = pw ? pw->target : me->target;
	point->pw_label = pw ? pw->out_label : 0;
	point->session = me->session;
	refcount_inc(&me->session->refs);

	if (!me->target || me->kind != LER_ME_KIND_MEP)
		return;
	view->learning |= !me->in_label;
	/* A learned label may have passed to others, so it never blocks. */
	if (label)
		view->in_labels[view->in_label_count++] = (struct ler_in_label){
			.label = label,
			.misconnected = me->in_label && report.misconnected,
		};
}

/* Several points may name one label. */
static void merge_in_labels(struct ler_oam_view *view)
{
	struct ler_in_label *in_labels = view->in_labels, *last = NULL;

	BUILD_BUG_ON(offsetof(struct ler_in_label, label));
	sort(in_labels, view->in_label_count, sizeof(*in_labels), compare_label,
	     NULL);
	for (int i = 0; i < view->in_label_count; i++) {
		if (last && last->label == in_labels[i].label) {
			last->misconnected |= in_labels[i].misconnected;
			last->wire = last->wire ?: in_labels[i].wire;
		} else {
			last = last ? last + 1 : in_labels;
			*last = in_labels[i];
		}
	}
	view->in_label_count = last ? last + 1 - in_labels : 0;
}

int ler_view_publish(struct ler_txn *txn)
{
	struct ler_oam_net *on = txn->ln->oam;
	struct ler_oam_view *view = view_alloc(on->pws.count, on->mes.count);
	const struct ler_pw *pw;
	const struct ler_me *me;

	if (!view)
		return -ENOMEM;
	ler_table_for_each(pw, &on->pws_by_circuit, by_circuit)
		add_wire(view, pw);
	ler_table_for_each(me, &on->mes, node) {
		add_point(view, on, me);
		cond_resched();
	}
	merge_in_labels(view);
	return ler_txn_publish(txn, &on->view, &view->version);
}
