// SPDX-License-Identifier: GPL-2.0
/* The session of each maintenance end point, and whose a packet is. */
#include <linux/mpls.h>
#include <search.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <sys/random.h>

#include "agent/cmd/oamd/oamd.h"
#include "agent/proto/oam/session.h"

/* The low bits of a discriminator, so that it leads straight to its point. */
#define SLOTS LER_OAM_COUNT_MAX
#define LABEL_IDLE (7 * BFD_SECOND / 2)

struct point {
	struct ler_me_key key;
	struct bfd_session session;
	/* Points that watch the same path share the session of the first. */
	struct point *leader, *next_follower;

	uint32_t label; /* that the peer's packets come with, or 0 */
	bool label_given;
	uint64_t label_used;
	uint32_t link; /* for a section */
	struct ler_me_report reported;
};

static struct channel *channel;
static struct point **points; /* in the order of their keys */
static size_t point_count;
static struct point *by_slot[SLOTS];
static uint64_t deadlines[SLOTS];
static size_t slots_used;
static struct point *by_label[LER_LABEL_MAX + 1];
static void *by_peer;
static uint64_t now;

static size_t slot_of(const struct point *point)
{
	return point->session.discr % SLOTS;
}

static int compare_peers(const void *a, const void *b)
{
	return memcmp(&((const struct point *)a)->session.config.peer,
		      &((const struct point *)b)->session.config.peer,
		      sizeof(struct mep_id));
}

static struct nlmsghdr *request(const struct point *point, uint8_t cmd)
{
	struct nlmsghdr *nlh = channel_request(channel, cmd);

	mnl_attr_put_u32(nlh, LER_A_ME_MEG, point->key.meg);
	mnl_attr_put_u32(nlh, LER_A_ME_ID, point->key.id);
	mnl_attr_put_u32(nlh, LER_A_ME_MP, point->key.mp);
	return nlh;
}

static bool same_report(const struct ler_me_report *a,
			const struct ler_me_report *b)
{
	return a->state == b->state && a->diag == b->diag &&
	       a->hold == b->hold && a->remote_state == b->remote_state &&
	       a->remote_diag == b->remote_diag &&
	       a->misconnected == b->misconnected &&
	       a->learned_label == b->learned_label &&
	       a->tx_interval == b->tx_interval &&
	       a->detect_time == b->detect_time;
}

static void report(struct point *point, const struct ler_me_report *status)
{
	struct nlmsghdr *nlh;

	if (same_report(status, &point->reported))
		return;
	point->reported = *status;
	nlh = request(point, LER_CMD_ME_REPORT);
	mnl_attr_put_u8(nlh, LER_A_ME_STATE, status->state);
	mnl_attr_put_u8(nlh, LER_A_ME_DIAG, status->diag);
	mnl_attr_put_u8(nlh, LER_A_ME_REMOTE_STATE, status->remote_state);
	mnl_attr_put_u8(nlh, LER_A_ME_REMOTE_DIAG, status->remote_diag);
	mnl_attr_put_u8(nlh, LER_A_ME_HOLD, status->hold);
	mnl_attr_put_u32(nlh, LER_A_ME_LEARNED_LABEL, status->learned_label);
	mnl_attr_put_u32(nlh, LER_A_ME_TX_INTERVAL, status->tx_interval);
	mnl_attr_put_u32(nlh, LER_A_ME_DETECT_TIME, status->detect_time);
	if (status->misconnected)
		mnl_attr_put(nlh, LER_A_ME_MISCONNECTED, 0, "");
}

static void advance(struct point *point)
{
	struct ler_me_report status = { .learned_label = point->label_given ?
								 0 :
								 point->label };
	uint8_t data[BFD_MESSAGE_MAX];
	struct bfd_packet pkt;

	while (bfd_advance(&point->session, now, &pkt)) {
		size_t len = bfd_build(&pkt, data);

		mnl_attr_put(request(point, LER_CMD_ME_SEND), LER_A_ME_DATA,
			     len, data);
	}
	deadlines[slot_of(point)] = bfd_deadline(&point->session);

	bfd_report(&point->session, &status);
	for (; point; point = point->next_follower)
		report(point, &status);
}

static void set_label(struct point *point, uint32_t label)
{
	if (by_label[point->label] == point)
		by_label[point->label] = NULL;
	point->label = label;
	point->label_used = now;
	if (label && !by_label[label])
		by_label[label] = point;
}

static uint32_t new_discriminator(void)
{
	static size_t next;
	uint32_t high;

	/* Fill gaps first, to keep the scan for deadlines short. */
	if (next >= slots_used)
		next = 0;
	while (by_slot[next])
		next = (next + 1) % SLOTS;
	slots_used = MAX(slots_used, next + 1);
	if (getrandom(&high, sizeof(high), GRND_NONBLOCK) != sizeof(high))
		high = now * SLOTS;
	return (high | SLOTS) / SLOTS * SLOTS + next;
}

static void point_free(struct point *point)
{
	if (!point->leader) {
		point->next_follower = NULL;
		bfd_stop(&point->session);
		advance(point);
	}
	set_label(point, 0);
	by_slot[slot_of(point)] = NULL;
	deadlines[slot_of(point)] = BFD_NEVER;
	free(point);
}

static bool describe(const struct oam_config *config,
		     const struct ler_me_row *me, struct bfd_config *bfd)
{
	const struct ler_meg_row *meg = oam_meg(config, me->key.meg);

	if (me->role == LER_ME_ROLE_NONE ||
	    !oam_identify(config, me, &bfd->local, &bfd->peer))
		return false;
	bfd->role = me->role;
	bfd->multiplier = meg->multiplier;
	bfd->interval = meg->interval * 1000;
	bfd->wait_to_restore = (uint64_t)meg->wait_to_restore * BFD_SECOND;
	return true;
}

static bool same_session(const struct bfd_config *a, const struct bfd_config *b)
{
	return a->role == b->role &&
	       !memcmp(&a->local, &b->local, sizeof(a->local)) &&
	       !memcmp(&a->peer, &b->peer, sizeof(a->peer));
}

static int compare_keys(const void *key, const void *me)
{
	const struct ler_me_key *a = key,
				*b = &((const struct ler_me_row *)me)->key;

	if (a->meg != b->meg)
		return a->meg < b->meg ? -1 : 1;
	if (a->id != b->id)
		return a->id < b->id ? -1 : 1;
	return a->mp < b->mp ? -1 : a->mp > b->mp;
}

/* Puts those that go on at the places of their rows, and ends the others. */
static void keep_points(const struct oam_config *config, struct point **kept)
{
	const struct ler_me_row *mes = config->mes.rows, *me;
	struct bfd_config bfd;

	for (size_t i = 0; i < point_count; i++) {
		me = mes ? bsearch(&points[i]->key, mes, config->mes.count,
				   sizeof(*mes), compare_keys) :
			   NULL;
		if (me && describe(config, me, &bfd) &&
		    same_session(&bfd, &points[i]->session.config))
			kept[me - mes] = points[i];
		else
			point_free(points[i]);
	}
}

static struct point *point_new(const struct ler_me_row *me,
			       const struct bfd_config *bfd)
{
	struct point *point = calloc(1, sizeof(*point));

	if (!point)
		log_fatal("out of memory");
	point->key = me->key;
	bfd_start(&point->session, bfd, new_discriminator(), me->report.hold,
		  now);
	by_slot[slot_of(point)] = point;
	point->label = me->report.learned_label;
	return point;
}

static void enlist(struct point *point, const struct oam_config *config,
		   const struct ler_me_row *me)
{
	const struct ler_pw_row *pw = oam_pw(config, me->pw);
	uint32_t given = pw ? pw->in_label : me->in_label;
	struct point **first = tsearch(point, &by_peer, compare_peers);

	if (!first)
		log_fatal("out of memory");
	point->leader = NULL;
	point->next_follower = NULL;
	if (*first != point &&
	    same_session(&(*first)->session.config, &point->session.config)) {
		point->leader = *first;
		point->next_follower = point->leader->next_follower;
		point->leader->next_follower = point;
	}
	set_label(point, point->leader		     ? 0 :
			 given || point->label_given ? given :
						       point->label);
	point->label_given = given;
	point->link =
		point->session.config.local.type == MEP_SECTION ? me->link : 0;
	/* The row may be new although its key is not. */
	point->reported = me->report;
	point->reported.tx_interval = UINT32_MAX;
	deadlines[slot_of(point)] = point->leader ? BFD_NEVER : 0;
}

static void keep_node(void *point)
{
}

void points_configure(const struct oam_config *config)
{
	struct point **list =
		calloc(config->mes.count + 1, sizeof(struct point *));
	const struct ler_me_row *mes = config->mes.rows;
	struct bfd_config bfd;

	if (!list)
		log_fatal("out of memory");
	now = oamd_now();
	tdestroy(by_peer, keep_node);
	by_peer = NULL;
	keep_points(config, list);
	free(points);
	points = list;
	point_count = 0;

	for (size_t i = 0; i < config->mes.count && point_count < SLOTS; i++) {
		struct point *point = list[i];

		if (!describe(config, &mes[i], &bfd))
			continue;
		if (point)
			bfd_reconfigure(&point->session, &bfd);
		else
			point = point_new(&mes[i], &bfd);
		enlist(point, config, &mes[i]);
		points[point_count++] = point;
	}
}

/* The label that says which path it came by, or 0 if only the GAL is left. */
static uint32_t path_label(const struct ler_labels *labels)
{
	for (uint32_t i = 0; i < labels->count; i++) {
		if (labels->label[i] >= MPLS_LABEL_FIRST_UNRESERVED)
			return labels->label[i];
		i += labels->label[i] == MPLS_LABEL_ENTROPY;
	}
	return 0;
}

static struct point *find_source(const struct bfd_packet *pkt)
{
	struct point key = { .session.config.peer = pkt->source }, **found;

	found = pkt->verifies ? tfind(&key, &by_peer, compare_peers) : NULL;
	return found ? *found : NULL;
}

/*
 * A point takes the label that its peer's packets come with. It keeps that for
 * as long as anything comes there, so two paths that get crossed stay so.
 */
static struct point *learn(const struct bfd_packet *pkt, uint32_t label)
{
	struct point *point = find_source(pkt);

	if (!point || point->label_given || point->link ||
	    (point->label && now < point->label_used + LABEL_IDLE))
		return NULL;
	set_label(point, label);
	return point;
}

/* On a section, or after the hop before us has popped the label. */
static struct point *find_unlabelled(const struct bfd_packet *pkt,
				     uint32_t ifindex)
{
	struct point *point = by_slot[pkt->your_discr % SLOTS], *section = NULL;

	if (!point || point->session.discr != pkt->your_discr)
		point = find_source(pkt);
	for (size_t i = 0; !point && i < point_count; i++) {
		if (points[i]->leader)
			continue;
		if (!pkt->your_discr &&
		    points[i]->session.remote.my_discr == pkt->my_discr)
			point = points[i];
		else if (points[i]->link == ifindex &&
			 (!pkt->verifies || pkt->source.type == MEP_SECTION))
			section = points[i];
	}
	/* Nor may a stray CC packet of some LSP be taken for the section's. */
	if (!point && pkt->verifies)
		point = section;
	if (!point || point->leader || point->label_given ||
	    (point->link && point->link != ifindex))
		return NULL;
	return point;
}

int points_receive(const struct arrival *arrival)
{
	uint32_t label = path_label(&arrival->labels);
	struct bfd_packet pkt;
	struct point *point;
	int ret = bfd_parse(arrival->payload, arrival->len, &pkt);

	if (ret)
		return ret;
	now = oamd_now();
	if (label)
		point = by_label[label] ?: learn(&pkt, label);
	else
		point = find_unlabelled(&pkt, arrival->ifindex);
	if (!point)
		return -ESRCH;
	if (label)
		point->label_used = now;
	deadlines[slot_of(point)] = 0;
	return bfd_receive(&point->session, &pkt, now) ? 0 : -ESRCH;
}

uint64_t points_advance(void)
{
	uint64_t started = oamd_now(), next = BFD_NEVER;

	/* All that came by @started counts, or a delay here would look like a loss. */
	channel_read(channel, points_receive);
	now = started;
	for (size_t slot = 0; slot < slots_used; slot++) {
		if (deadlines[slot] <= now)
			advance(by_slot[slot]);
		next = MIN(next, deadlines[slot]);
	}
	channel_flush(channel);
	return next;
}

void points_start(struct channel *to_kernel)
{
	channel = to_kernel;
}

void points_stop(void)
{
	points_configure(&(const struct oam_config){ 0 });
	free(points);
}
