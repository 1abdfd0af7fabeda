// SPDX-License-Identifier: GPL-2.0
/*
 * Attaches the fast path's program to the interfaces that have a row, and takes it off
 * the others. The kernel lets no module do that. It keeps no state, and so may run
 * whenever a row or an interface has come or gone.
 */
#include <bpf/libbpf.h>
#include <linux/if_link.h>
#include <net/if.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "agent/cmd/fastpath/program.h"
#include "agent/lib/dict.h"
#include "agent/runtime/daemon.h"

#define RELEASE_POLL_US 10000
#define RELEASE_POLLS 200

static bool detaching;
static const char *only;
static int detached;

static const struct daemon_command command = {
	.name = "ler-fastpath",
	.usage =
		"Usage: ler-fastpath [OPTION]...\n"
		"Attach the XDP program of ler's fast path where it is configured, and\n"
		"detach it elsewhere.\n"
		"\n"
		"  -i, --interface NAME  attend to this interface alone\n"
		"      --detach          detach it everywhere, so that ler can be unloaded\n",
	.options =
		(const struct daemon_option[]){
			{ "interface", 'i', .text = &only },
			{ "detach", .flag = &detaching },
			{},
		},
};

static int note_row(const void *item, void *wanted)
{
	const struct ler_fastpath_row *row = item;

	return ler_dict_obtain(wanted, &row->ifindex, sizeof(row->ifindex), 0) ?
		       0 :
		       -ENOMEM;
}

static int read_rows(struct ler_dict *wanted, struct ler_error *err)
{
	struct ler_row_dump dump = { .row = note_row, .data = wanted };
	struct ler_client *client;
	int ret = ler_client_open(&client, err);

	if (ret)
		return ret;
	do {
		ler_dict_free(wanted);
		ret = ler_row_dump(client, &ler_fastpath_type, &dump, err);
	} while (ret == -EINTR);
	ler_client_close(client);
	return ret;
}

static int attach(int ifindex, struct ler_error *err)
{
	int program = program_load(err), ret;

	if (program < 0)
		return program;
	/* Without a mode, the kernel takes the driver's if there is one. */
	ret = bpf_xdp_attach(ifindex, program, XDP_FLAGS_UPDATE_IF_NOEXIST,
			     NULL);
	close(program);
	return ret ? ler_fail(err, ret, "cannot attach the XDP program: %s",
			      strerror(-ret)) :
		     0;
}

/* Naming the program keeps this from removing one that has just replaced it. */
static int detach(int ifindex, int program, uint8_t mode, struct ler_error *err)
{
	LIBBPF_OPTS(bpf_xdp_attach_opts, opts, .old_prog_fd = program);
	int ret = bpf_xdp_detach(ifindex,
				 mode == XDP_ATTACHED_SKB ? XDP_FLAGS_SKB_MODE :
							    XDP_FLAGS_DRV_MODE,
				 &opts);

	detached += !ret;
	return ret ? ler_fail(err, ret, "cannot detach the XDP program: %s",
			      strerror(-ret)) :
		     0;
}

static int attend(int ifindex, bool wanted, struct ler_error *err)
{
	LIBBPF_OPTS(bpf_xdp_query_opts, found);
	int ret = bpf_xdp_query(ifindex, 0, &found), program;

	if (ret)
		return ler_fail(err, ret, "cannot ask for its XDP program: %s",
				strerror(-ret));
	if (found.attach_mode == XDP_ATTACHED_NONE)
		return wanted ? attach(ifindex, err) : 0;

	program = program_open(found.prog_id);
	if (program == -ENOENT)
		return wanted ?
			       ler_fail(
				       err, -EBUSY,
				       "it has another XDP program, which stays") :
			       0;
	if (program < 0)
		return ler_fail(err, program,
				"cannot look at its XDP program: %s",
				strerror(-program));
	ret = wanted ? 0 : detach(ifindex, program, found.attach_mode, err);
	close(program);
	return ret;
}

/* Each interface's program is one of them. */
static long module_users(void)
{
	FILE *file = fopen("/sys/module/ler/refcnt", "re");
	char text[16] = "";

	if (!file)
		return 0;
	if (!fgets(text, sizeof(text), file))
		*text = 0;
	fclose(file);
	return strtol(text, NULL, 10);
}

static int attend_all(const struct ler_dict *wanted)
{
	struct if_nameindex *links = if_nameindex();
	uint32_t chosen = only ? if_nametoindex(only) : 0;
	int status = EXIT_SUCCESS;
	struct ler_error err;

	if (!links) {
		log_error("cannot list the interfaces: %s", strerror(errno));
		return EXIT_FAILURE;
	}
	for (const struct if_nameindex *link = links; link->if_index; link++) {
		uint32_t ifindex = link->if_index;

		if ((only && ifindex != chosen) ||
		    !attend(ifindex,
			    ler_dict_find(wanted, &ifindex, sizeof(ifindex)),
			    &err))
			continue;
		log_error("%s: %s",
			  LER_QUOTE(link->if_name, strlen(link->if_name)),
			  err.text);
		status = EXIT_FAILURE;
	}
	if_freenameindex(links);
	return status;
}

/* A driver's reason for refusing comes as a warning. */
static int on_libbpf_log(enum libbpf_print_level level, const char *fmt,
			 va_list args)
{
	return level == LIBBPF_WARN && strstr(fmt, "Kernel error") ?
		       vfprintf(stderr, fmt, args) :
		       0;
}

int main(int argc, char **argv)
{
	struct ler_dict wanted = { 0 };
	struct ler_error err;
	int ret, status;
	long users;

	daemon_parse_options(&command, argc, argv);
	libbpf_set_print(on_libbpf_log);
	/* Then there is no program either. Asking would load the module. */
	if (!ler_fastpath_is_offered())
		return EXIT_SUCCESS;

	ret = detaching ? 0 : read_rows(&wanted, &err);
	users = module_users();
	status = ret ? daemon_status(ret, &err) : attend_all(&wanted);
	ler_dict_free(&wanted);

	/* The kernel frees a program, and its hold on the module, a little later. */
	for (int i = 0;
	     detached && i < RELEASE_POLLS && module_users() > users - detached;
	     i++)
		usleep(RELEASE_POLL_US);
	return status;
}
