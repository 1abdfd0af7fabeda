// SPDX-License-Identifier: GPL-2.0
#include "agent/lib/batch.h"

#include <linux/genetlink.h>
#include <stdlib.h>

#include "agent/lib/dict.h"

/* Bytes to a system call, unless one message is longer. */
#define CHUNK_SIZE (64 * 1024)

struct outcome {
	struct ler_commit *commit;
	uint32_t first_seq, failed_seq;
};

static struct nlmsghdr *msg_at(const struct ler_batch *batch, size_t offset)
{
	return (struct nlmsghdr *)(batch->msgs + offset);
}

static size_t msg_end(const struct ler_batch *batch, size_t offset)
{
	return offset + MNL_ALIGN(msg_at(batch, offset)->nlmsg_len);
}

struct nlmsghdr *ler_batch_msg(struct ler_batch *batch, uint8_t cmd,
			       uintptr_t tag)
{
	size_t start = batch->count ? msg_end(batch, batch->last) : 0;
	struct genlmsghdr *header;
	struct nlmsghdr *nlh;

	if (!ler_array_reserve(&batch->msgs, &batch->size, start + LER_MSG_ROOM,
			       1) ||
	    !ler_array_reserve(&batch->tags, &batch->tags_size,
			       batch->count + 1, sizeof(tag)))
		return NULL;
	batch->tags[batch->count++] = tag;
	batch->last = start;

	nlh = mnl_nlmsg_put_header(msg_at(batch, start));
	nlh->nlmsg_flags = NLM_F_REQUEST;
	header = mnl_nlmsg_put_extra_header(nlh, sizeof(*header));
	header->cmd = cmd;
	header->version = LER_FAMILY_VERSION;
	return nlh;
}

struct nlmsghdr *ler_batch_last(const struct ler_batch *batch)
{
	return msg_at(batch, batch->last);
}

const struct nlmsghdr *ler_batch_next(const struct ler_batch *batch,
				      const struct nlmsghdr *nlh)
{
	size_t at = nlh ? msg_end(batch, (const char *)nlh - batch->msgs) : 0;

	return batch->count && at <= batch->last ? msg_at(batch, at) : NULL;
}

static int send_changes(struct ler_batch *batch, struct ler_client *client,
			struct outcome *outcome, struct ler_error *err)
{
	size_t start, end;

	for (start = 0; start <= batch->last; start = end) {
		uint32_t seq;
		int ret;

		end = msg_end(batch, start);
		while (end <= batch->last &&
		       msg_end(batch, end) - start <= CHUNK_SIZE)
			end = msg_end(batch, end);

		ret = ler_send_many(client, msg_at(batch, start), end - start,
				    &seq, &outcome->failed_seq, err);
		if (!start)
			outcome->first_seq = seq;
		if (ret)
			return ret;
	}
	return 0;
}

static int note_reply(const struct nlmsghdr *nlh, void *data)
{
	const struct nlattr *tb[__LER_A_TXN_COUNT];
	struct outcome *outcome = data;

	ler_attrs_index(ler_msg_attrs(nlh), tb, __LER_A_TXN_LAST);
	if (tb[LER_A_TXN_FAILED_SEQ]) {
		outcome->failed_seq = ler_attr_uint(tb[LER_A_TXN_FAILED_SEQ]);
		return 0;
	}
	if (tb[LER_A_TXN_GENERATION])
		outcome->commit->generation =
			ler_attr_uint(tb[LER_A_TXN_GENERATION]);
	outcome->commit->ftn = ler_attr_uint(tb[LER_A_TXN_FTN]);
	return 0;
}

static int send_commit(struct ler_batch *batch, struct ler_client *client,
		       struct outcome *outcome, struct ler_error *err)
{
	struct nlmsghdr *nlh = ler_msg(client, LER_CMD_TXN_COMMIT);
	const struct ler_commit *commit = outcome->commit;

	mnl_attr_put_u32(nlh, LER_A_TXN_COUNT, batch->count);
	if (commit->guarded)
		mnl_attr_put_u64(nlh, LER_A_TXN_GENERATION, commit->generation);
	if (commit->origin)
		mnl_attr_put_strz(nlh, LER_A_TXN_ORIGIN, commit->origin);
	if (commit->check)
		mnl_attr_put(nlh, LER_A_TXN_CHECK, 0, "");
	return ler_request(client, nlh, note_reply, outcome, err);
}

int ler_batch_commit(struct ler_batch *batch, struct ler_client *client,
		     struct ler_commit *commit, struct ler_error *err)
{
	struct ler_commit plain = { 0 };
	struct outcome outcome = { .commit = commit ? commit : &plain };
	uint32_t culprit;
	int ret;

	outcome.commit->change_failed = false;
	outcome.commit->ftn = 0;
	if (!batch->count)
		return 0;

	ret = ler_request(client, ler_msg(client, LER_CMD_TXN_BEGIN), NULL,
			  NULL, err);
	if (ret)
		return ret;
	ret = send_changes(batch, client, &outcome, err);
	if (ret)
		ler_request(client, ler_msg(client, LER_CMD_TXN_ABORT), NULL,
			    NULL, NULL);
	else
		ret = send_commit(batch, client, &outcome, err);

	/* The changes were numbered without a gap. */
	culprit = outcome.failed_seq - outcome.first_seq;
	if (ret && outcome.failed_seq && culprit < batch->count) {
		outcome.commit->change_failed = true;
		outcome.commit->tag = batch->tags[culprit];
	}
	return ret;
}

void ler_batch_clear(struct ler_batch *batch)
{
	free(batch->msgs);
	free(batch->tags);
	*batch = (struct ler_batch){ 0 };
}
