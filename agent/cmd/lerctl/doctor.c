// SPDX-License-Identifier: GPL-2.0
/* Runs each object's checks, and prints what they find. */
#include "agent/cmd/lerctl/doctor.h"

#include <net/if.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "agent/cmd/lerctl/common.h"

void ctl_problem(struct ctl *ctl, const char *check, const char *fix,
		 const char *fmt, ...)
{
	struct ler_printer *out = &ctl->out;
	char problem[CTL_TEXT_SIZE];
	va_list args;

	va_start(args, fmt);
	vsnprintf(problem, sizeof(problem), fmt, args);
	va_end(args);
	ctl->problems++;
	if (!out->json) {
		fprintf(out->file, "%s: %s\n    fix: %s\n", check, problem,
			fix);
		return;
	}
	ler_print_object(out, NULL);
	ler_print_string(out, "check", check);
	ler_print_string(out, "problem", problem);
	ler_print_string(out, "fix", fix);
	ler_print_object_end(out);
}

const struct host_links *doctor_links(struct ctl *ctl)
{
	const struct doctor_state *state = ctl_state(ctl, &ctl_doctor);

	return &state->links;
}

bool doctor_first_time(struct ctl *ctl, const char *topic, const char *name)
{
	struct doctor_state *state = ctl_state(ctl, &ctl_doctor);
	const char *key = DOCTOR_FIX("%s %s", topic, name);

	if (ler_dict_find(&state->said, key, strlen(key)))
		return false;
	/* Without memory, it is merely said again. */
	ler_dict_obtain(&state->said, key, strlen(key), 0);
	return true;
}

const struct host_link *doctor_check_link(struct ctl *ctl, const char *name,
					  const char *user)
{
	const struct host_link *link = host_link_named(doctor_links(ctl), name);
	const char *dev = CTL_NAME(name), *state, *fix;

	if (link && link->flags & IFF_UP && link->flags & IFF_RUNNING)
		return link;
	if (!doctor_first_time(ctl, "interface", name))
		return NULL;

	if (!link) {
		state = "does not exist";
		fix = "create it, or correct the name";
	} else if (!(link->flags & IFF_UP)) {
		state = "is down";
		fix = NULL;
	} else {
		state = "has no carrier";
		fix = "check the cable and the far end";
	}
	ctl_problem(ctl, "interface",
		    fix ? fix : DOCTOR_FIX("ip link set dev %s up", dev),
		    "interface %s, which %s, %s", dev, user, state);
	return NULL;
}

void doctor_missing_target(struct ctl *ctl, const struct ler_target_ref *target,
			   const char *subject)
{
	const char *kind = ctl_target_object(target);
	char index[LER_FORMAT_SIZE], segment[LER_FORMAT_SIZE];
	char name[CTL_TEXT_SIZE];

	if (target->kind == LER_ACTION_VRF) {
		ctl_problem(
			ctl, "target",
			"add it with \"ip link add NAME up type vrf table N\", or choose another target",
			"vrf %s, the target of %s, is down, absent or no VRF",
			CTL_NAME(target->name), subject);
		return;
	}
	if (target->by_name)
		ctl_format(name, "%s %s", kind, CTL_NAME(target->name));
	else if (target->has_color)
		ctl_format(name, "an encap with endpoint %s and color %u",
			   ler_format_ip(index, &target->endpoint),
			   target->color);
	else if (target->is_encap)
		ctl_format(name, "an encap with endpoint %s and no color",
			   ler_format_ip(index, &target->endpoint));
	else if (target->kind == LER_ACTION_LSP)
		ctl_format(name, "xc %s out-segment %s",
			   ler_format_index(index, &target->xc.index),
			   ler_format_index(segment, &target->xc.out_segment));
	else
		ctl_format(name, "tunnel-id %u instance %u", target->tunnel.id,
			   target->tunnel.instance);
	ctl_problem(
		ctl, "target",
		DOCTOR_FIX(
			"add it with \"lerctl %s add\", or choose another target",
			kind),
		"%s, the target of %s, does not exist", name, subject);
}

static int examine(struct ctl *ctl)
{
	int ret = ctl_connect(ctl);

	if (ret == -ENODEV)
		doctor_absent_module(ctl);
	else if (!ret)
		ret = ler_info_get(ctl->client, &ctl->info, &ctl->err);
	if (ret && ret != -ENODEV)
		return ret;

	for (int i = 0; ctl_objects[i]; i++) {
		ctl->object = ctl_objects[i];
		if (!ctl->object->doctor ||
		    !(ctl->client || ctl->object->standalone))
			continue;
		ret = ctl->object->doctor(ctl);
		if (ret == -EINTR)
			ret = ctl_warn(
				ctl, 0,
				"the configuration changed meanwhile, so some checks were cut short");
		if (ret)
			return ret;
	}
	return 0;
}

static int run_doctor(struct ctl *ctl, struct ler_words *words)
{
	struct doctor_state *state = ctl_state(ctl, &ctl_doctor);
	int ret = state ? ler_words_end(words) : -ENOMEM;

	if (!ret)
		ret = host_read_links(&state->links, &ctl->err);
	if (ret)
		return ret;

	ler_print_list(&ctl->out, NULL);
	ret = examine(ctl);
	ler_print_list_end(&ctl->out);
	if (ctl->problems)
		ctl->status = EXIT_FAILURE;
	else if (!ret && !ctl->out.json)
		fputs("no problems found\n", ctl->out.file);
	return ret;
}

static void release(void *data)
{
	struct doctor_state *state = data;

	host_free_links(&state->links);
	ler_dict_free(&state->said);
	ler_dict_free(&state->ingress);
}

const struct ctl_object ctl_doctor = {
	.name = "doctor",
	.summary =
		"find what keeps packets from being steered, and say how to fix it",
	.help = "The exit status is 1 if there is a problem.\n",
	.verbs =
		(const struct ctl_verb[]){
			{ NULL, "", run_doctor },
			{ 0 },
		},
	.state_size = sizeof(struct doctor_state),
	.release = release,
};
