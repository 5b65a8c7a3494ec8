package render

import (
	"bufio"
	"image/png"

	"github.com/morseflow/morseflow/pkg/internal/render/figure"
	"github.com/morseflow/morseflow/pkg/internal/render/page"
	"github.com/morseflow/morseflow/pkg/internal/render/scene"
	"github.com/morseflow/morseflow/pkg/internal/render/summary"
)

// writePicture writes one figure as SVG, PNG or HTML.
func writePicture(w *bufio.Writer, s *summary.Summary, format Format, view *figure.View, width int) error {
	fonts, err := scene.LoadFonts()
	if err != nil {
		return err
	}
	shown, detail := s.Featured(), figure.ForPrint()
	if format == HTML {
		detail = figure.ForZooming()
	}
	drawing := figure.Draw(s, shown, view, detail, fonts)
	switch format {
	case HTML:
		page.Write(w, s.Report(shown), drawing.SVG(width))
		return nil
	case PNG:
		image, err := drawing.Raster(width, fonts)
		if err != nil {
			return err
		}
		return png.Encode(w, image)
	}
	_, err = w.Write(drawing.SVG(width))
	return err
}
