package command

import (
	"fmt"
	"strings"

	"github.com/urfave/cli/v2"
)

const formats = "svg png html text json csv dot jsonl"

// The scripts take the name of the program, its flags and the formats.
const (
	bashCompletion = `_morseflow_%[1]s() {
  local word=${COMP_WORDS[COMP_CWORD]}
  case ${COMP_WORDS[COMP_CWORD-1]}:$word in
    --format:*) COMPREPLY=($(compgen -W '%[3]s' -- "$word")) ;;
    *:-*) COMPREPLY=($(compgen -W '%[2]s' -- "$word")) ;;
    *) COMPREPLY=() ;;
  esac
}
complete -o default -F _morseflow_%[1]s %[1]s
`
	zshCompletion = `_morseflow_%[1]s() {
  case $words[CURRENT-1]:$PREFIX in
    --format:*) compadd -- %[3]s ;;
    *:-*) compadd -- %[2]s ;;
    *) _files ;;
  esac
}
compdef _morseflow_%[1]s %[1]s
`
)

func printCompletion(app *cli.App, shell string) (err error) {
	var script string
	switch flags := strings.Join(longNames(app.Flags), " "); shell {
	case "bash":
		script = fmt.Sprintf(bashCompletion, app.Name, flags, formats)
	case "zsh":
		script = fmt.Sprintf(zshCompletion, app.Name, flags, formats)
	case "fish":
		script, err = app.ToFishCompletion()
	default:
		err = fmt.Errorf("--completion %s: the shells are bash, zsh and fish", shell)
	}
	if err == nil {
		_, err = fmt.Fprint(app.Writer, script)
	}
	return err
}
