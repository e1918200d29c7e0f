#!/bin/sh
# Builds each agent alone in the working folder, and joins the two in a ring. They print their events.
set -eu
here=$(dirname "$0")
"${DESLOC:-desloc}" run "$here/cell.des" --out-dir . >/dev/null
for machine in 1 2; do
  cc -std=c99 -I. -DMACHINE="$machine" -DCELL_ONLY=CELL_AGENT_Machine_"$machine" "$here/agent.c" cell.c -o "machine$machine"
done

rm -f ring
mkfifo ring
# The first token says that nothing has happened: 4 is the number of events.
# shellcheck disable=SC2094
{ echo 4 4 && cat ring; } | ./machine1 | ./machine2 >ring || true
