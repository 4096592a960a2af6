#!/bin/sh
# Exports one made-up Mississippi arrest. The arrest message and the collection form join the swab
# list by their tracking number, and the genotypes join it by swab ID.
#
# Usage: export.sh [SITE_FOLDER]    RAPIDCMF names the command if it is not on the PATH.
set -eu

here=$(dirname "$0")
rapidcmf=${RAPIDCMF:-rapidcmf}
site=${1:-$(mktemp -d)/site}

"$rapidcmf" init "$site" --ori MS0990000 --instrument RAPID-01 >/dev/null

"$rapidcmf" export --site "$site/site.yaml" --operator jdoe --kit "GlobalFiler Express" \
    --calls "$here/genotypes.csv" \
    --booking "$here/swabs.csv" \
    --booking "$here/arrest.eml" \
    --booking "$here/collection-form.eml"

"$rapidcmf" validate "$site"/drop/*.xml
