// SPDX-License-Identifier: GPL-2.0
#include "agent/lib/extack.h"

#include <inttypes.h>
#include <stdio.h>

/* The kernel's words for a value out of bounds are the same for any bound. */
static void add_bounds(const char *sentence, const struct nlattr *policy,
		       char *text, size_t size)
{
	const char *verb = NULL, *unit = "";
	uint64_t min = 0, max = 0;
	const struct nlattr *attr;

	mnl_attr_for_each_nested(attr, policy) {
		switch (mnl_attr_get_type(attr)) {
		case NL_POLICY_TYPE_ATTR_MIN_VALUE_U:
			min = mnl_attr_get_u64(attr);
			break;
		case NL_POLICY_TYPE_ATTR_MAX_VALUE_U:
			max = mnl_attr_get_u64(attr);
			verb = "be";
			break;
		case NL_POLICY_TYPE_ATTR_MIN_LENGTH:
			min = mnl_attr_get_u32(attr);
			break;
		case NL_POLICY_TYPE_ATTR_MAX_LENGTH:
			max = mnl_attr_get_u32(attr);
			verb = "have";
			unit = " bytes";
			break;
		default:
			break;
		}
	}
	if (verb)
		snprintf(text, size,
			 "%s: it can %s from %" PRIu64 " to %" PRIu64 "%s",
			 sentence, verb, min, max, unit);
}

void ler_extack_read(const struct nlmsghdr *nlh, char *text, size_t size)
{
	size_t skip = nlh->nlmsg_type == NLMSG_ERROR ? sizeof(struct nlmsgerr) :
						       sizeof(int);
	const struct nlattr *attr, *policy = NULL;
	const char *sentence = "";

	text[0] = '\0';
	if (!(nlh->nlmsg_flags & NLM_F_ACK_TLVS) ||
	    mnl_nlmsg_get_payload_len(nlh) < skip)
		return;

	mnl_attr_for_each(attr, nlh, skip) {
		if (mnl_attr_get_type(attr) == NLMSGERR_ATTR_POLICY)
			policy = attr;
		else if (mnl_attr_get_type(attr) == NLMSGERR_ATTR_MSG &&
			 !mnl_attr_validate(attr, MNL_TYPE_NUL_STRING))
			sentence = mnl_attr_get_str(attr);
	}
	snprintf(text, size, "%s", sentence);
	if (policy)
		add_bounds(sentence, policy, text, size);
}
