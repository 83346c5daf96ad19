# shellcheck shell=bash
# Bash completion. It asks the program's own --help, so it is never out of date.

_queuegrid() {
  local word=${COMP_WORDS[COMP_CWORD]} words=
  case ${COMP_WORDS[COMP_CWORD - 1]} in
    --engine) words='simgrid direct' ;;
    --executor) words='local slurm' ;;
    --format) words='table json csv' ;;
    *)
      if ((COMP_CWORD == 1)); then
        words=$("$1" --help | sed -n '/^Subcommands:/,$s/^  \([a-z]\+\) .*/\1/p')
      elif [[ $word == -* ]]; then
        words=$("$1" "${COMP_WORDS[1]}" --help 2>/dev/null | sed -n 's/^  \(-.,\)\?\(--[a-z-]\+\).*/\2/p')
      fi
      ;;
  esac
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")
}

complete -o default -F _queuegrid queuegrid
