"""What planners call things, in English, Portuguese, Spanish, German, French and Italian.

`roles` gives each role its tiers of words, best first. Phrases are written as one word, without accents, without the
words of FILLERS and NUMBERING, and without units.
"""

from collections.abc import Mapping

from pmsched.tables.values.date_words import BREAK, OVERTIME, STOP
from pmsched.tables.values.words import CANCELLED, KINDS, MACHINES, OTHER_MACHINES

Vocabulary = Mapping[str, tuple[str, ...]]

FILLERS = (
    "of the in on for de do da dos das del la el em en na der die des im auf fur du di d "
    "planned estimated est expected standard std required needed total "
    "previsto prevista estimado estimada planejado planificado padrao estandar geplant geplante soll gesamt"
)
NUMBERING = "id ids no nr n o num number name code ref cod codigo numero nome nombre nummer nom codice"

JOB = (
    "job jobs order orders workorder wo productionorder manufacturingorder shoporder task tasks batch lot "
    "tarefa tarefas ordem ordens ordemproducao ordemfabrico ordemfabricacao ordemservico op os pedido pedidos lote "
    "encomenda trabalho tarea tareas trabajo trabajos orden ordenes ordenproduccion ordenfabricacion ordentrabajo ot "
    "auftrag auftrage fertigungsauftrag produktionsauftrag fa aufgabe charge los "
    "ordre ordrefabrication commande tache ordine commessa lavoro lotto",
    "id no nr n number name code nome nombre numero codigo nummer nom salesorder so po mo ticket",
    "operation activity run vorgang arbeitsgang operacao operacion atividade actividad",
)
FAMILY = (
    "familiasetup familiatroca familiacambio "
    "family families productfamily setupfamily setupgroup changeovergroup changeoverfamily setupclass jobfamily "
    "familia familias familiaproduto familiaproducto familie rustfamilie rustgruppe produktfamilie famille famiglia",
    KINDS,
)
DURATION = (
    "duration durations processing processingtime processtime proctime runtime runningtime productiontime jobtime "
    "jobduration runduration taskduration machinetime operationtime worktime executiontime "
    "duracao tempoprocessamento processamento tempoproducao tempoexecucao tempooperacao tempoprocesso "
    "duracion tiempoproceso tiempoprocesamiento tiempoproduccion tiempoejecucion tiempooperacion tiempofabricacion "
    "dauer bearbeitungszeit bearbeitungsdauer laufzeit fertigungszeit produktionszeit prozesszeit auftragsdauer "
    "duree tempstraitement tempsproduction tempsfabrication durata tempolavorazione tempoproduzione",
    "time times tempo tempos tiempo tiempos zeit zeiten temps p pj pt dur batchtime batchduration",
    "<unit>",
    "<timed>",
)
QUANTITY = (
    "quantity qty orderquantity orderqty quantidade qtd qtde quant cantidad cant menge auftragsmenge stuckzahl "
    "losgrosse batchsize lotsize quantite qte quantita",
    "amount units pieces pcs volume area weight length demand sheets copies impressions metres meters kg tonnes tons "
    "litres liters cases unidades pecas piezas peso volumen superficie demanda metros litros tiragem tirada "
    "anzahl stuck flache gewicht lange auflage bedarf surface poids pezzi",
    "<counted> sollmenge planmenge gesamtmenge bestellmenge produktionsmenge fertigungsmenge vorgangsmenge "
    "boxes cartons caixas cajas kartons pallets paletes palets paletten bottles garrafas botellas flaschen",
)
CYCLE = (
    "<cycle> cycle cycletime unittime piecetime takttime tempociclo ciclo tempounitario tiempociclo tiempounitario "
    "taktzeit zykluszeit stuckzeit tempscycle",
)
EACH = "each apiece unitario unitaria unitaire"
RATE = (
    "<rate> rate rates runrate productionrate machinerate throughput output taxa taxaproducao cadencia produtividade "
    "vazao tasa tasaproduccion ritmo rendimiento leistung durchsatz ausbringung cadence debit",
)
SPEED = (
    "speed speeds machinespeed linespeed speedfactor relativespeed velocidade fatorvelocidade velocidaderelativa "
    "velocidad factorvelocidad velocidadrelativa geschwindigkeit geschwindigkeitsfaktor vitesse velocita",
)
FACTOR = "factor relative fator relativa faktor geschwindigkeitsfaktor facteur"
MACHINE = (MACHINES, OTHER_MACHINES)
ELIGIBLE = (
    "<allowed> eligible eligibility "
    "eligiblemachines eligiblemachine eligiblelines eligiblepresses allowedmachines allowedlines "
    "allowed possiblemachines compatiblemachines capablemachines qualifiedmachines permittedmachines canrun runs "
    "maquinaselegiveis maquinaspermitidas maquinaspossiveis maquinascompativeis maquinasaptas linhaspermitidas "
    "maquinaselegibles maquinasposibles maquinascompatibles lineaspermitidas zulassigemaschinen moglichemaschinen "
    "erlaubtemaschinen geeignetemaschinen zugelassenemaschinen machineseligibles machinespossibles machinesautorisees "
    "macchineammesse machinesallowed",
)
SETUP = (
    "<setup> "
    "setup setups setuptime setuptimes changeover changeovers changeovertime changeovertimes changetime setupduration "
    "changeoverduration cleaning cleaningtime transition transitions transitiontime "
    "temposetup tempossetup preparacao preparacoes tempopreparacao troca trocas tempotroca limpeza "
    "preparacion preparaciones tiempopreparacion cambio cambios tiempocambio tiemposetup limpieza "
    "rustzeit rustzeiten rusten rustdauer rustmatrix umrustzeit umrustzeiten umrustung umrustungen wechselzeit "
    "reglage reglages tempsreglage changement changements tempschangement attrezzaggio tempoattrezzaggio",
)
INITIAL = (
    "initialsetup initialsetups initialsetuptimes "
    "initialsetuptime initialchangeover firstsetup startsetup startup startuptime setupinicial "
    "temposetupinicial preparacaoinicial preparacioninicial anfangsrustzeit erstrustzeit anfangsrustung "
    "reglageinitial setupiniziale",
)
FINAL = (
    "finalsetup finalsetuptime finalcleaning finalteardown setupfinal preparacaofinal preparacionfinal "
    "limpezafinal limpiezafinal endrustzeit reglagefinal",
)
TEARDOWN = (
    "teardown teardowntime teardownduration dismount dismounting dismounttime dismantle dismantling takedown "
    "takedowntime toolremoval mouldremoval moldremoval removaltime cleanup cleanuptime cleaningafter cleaningafterjob "
    "cleaningafterorder postcleaning cleandown cleandowntime washdown washup stripdown removetool "
    "desmontagem tempodesmontagem desmontaje tiempodesmontaje abrusten abrustzeit "
    "abbauzeit demontage smontaggio",
)
INCLUDING = "incl inc including includes inclusive with plus and inkl inklusive mit com con incluindo incluyendo avec"
MINOR = "minor small menor pequeno pequena klein kleine kleiner mineur petit minore"
MAJOR = "major big large maior mayor grande gross grosse grosser majeur grand maggiore"
ATTRIBUTE = (
    "changeof changein changed whatchanges attribute attributes characteristic feature property atributo "
    "caracteristica trocade cambiode merkmal eigenschaft wechselvon attribut changementde attributo"
)
ADDED = "sum summed add added additive cumulative soma somados suma sumados summe additiv addiert somme cumule"
OVERLAPPING = "longest largest parallel overlap overlapping simultaneous langste gleichzeitig paralelo"
CAVITIES = (
    "cavities cavity cav ups nutzen cavidades cavidade cavidad kavitaten kavitat nester nestzahl fachzahl empreintes "
    "impronte"
)
STROKES = (
    "cycle cycles cycletime shot shots stroke strokes ciclo ciclos golpe golpes inyeccion injecao zyklus zyklen "
    "zykluszeit schuss hub hube coup coups"
)
PIECES = "parts pieces pcs units qty quantity output pecas piezas teile stuck stk pezzi"
ONE_PRODUCT = "product family sku item produto producto familia produkt familie artikel produit"
GROUP = (
    "machinegroup machinetype machineclass linegroup linetype resourcegroup setupmatrix changeovermatrix matrix "
    "grupomaquina grupomaquinas tipomaquina maschinengruppe maschinentyp groupemachine groupemachines",
    "group type class model grupo tipo modelo gruppe typ groupe gruppo",
)
PRODUCTS = (
    "products families skus items colours colors materials canrun canproduce canmake capabilities allowed eligible "
    "allowedproducts allowedfamilies eligibleproducts eligiblefamilies compatibleproducts productsallowed "
    "productsitcanrun produtos familias produtospermitidos familiaspermitidas productos productospermitidos "
    "produkte familien zulassigeprodukte moglicheprodukte erlaubteprodukte produits familles prodotti",
)
CURRENT = (
    "<current> state setupstate setup setupnow mounted loaded running estado zustand rustzustand gerustet etat stato",
)
NOW = (
    "current currently now initial initially last starting atual actual inicial ultimo ultima "
    "aktuell aktuelle aktueller aktuelles letzte letztes letzter actuel actuelle attuale"
)
STATE = "state estado zustand etat stato"
COUNT = ("count quantity qty numbermachines howmany quantidade qtd cantidad anzahl",)
UNIT = ("unit uom timeunit unidade unidad einheit zeiteinheit unite unita",)
MEASURE_UNIT = "me um un unitofmeasure baseunit qtyunit quantityunit unidadedemedida unidaddemedida mengeneinheit"

FROM = (
    "from previous prev preceding predecessor before source origin de desde origem origen anterior antecessor "
    "predecesor von vorganger vorher depuis precedent da precedente"
)
TO = (
    "to next following successor after target destination para a hacia hasta destino seguinte proximo proxima "
    "posterior sucessor siguiente sucesor nach zu auf nachfolger nachher vers suivant successivo"
)
OLD = "old outgoing saliente antigo antiga alt alte alter altes ancien vecchio"
NEW = "new incoming entrante novo nova nuevo nueva neu neue neuer neues nouveau nuovo"
DATES = (
    "due deadline release released ready available availability earliest latest delivery date start prazo entrega "
    "liberacao data plazo fecha vencimiento liberacion disponivel disponible termin liefertermin lieferdatum datum "
    "fallig falligkeit freigabe verfugbar echeance delai livraison scadenza consegna duedate releasedate "
    "arrival chegada llegada ankunft"
)
NOT_WORK = (
    "lead wait waiting queue transport travel drying cooling curing idle down end finish slack buffer shelf remaining "
    "done produced scrap stock max espera secagem secado fim fin ende rest"
)
ALLOWED = (
    "can allowed eligible approved possible compatible capable qualified permitted suitable valid only "
    "permitidas permitidos habilitadas aptas possiveis posibles zulassige mogliche erlaubte geeignete"
)
IS_ALLOWED = "permitido permitida erlaubt zulassig feasible aprovado aprobado freigegeben habilitado habilitada"
NOT = "not non never nao nicht"
ALLOWED_IN_SPANISH = "permitida permitidas permitido permitidos aptas habilitadas posibles compatibles"
BARRED = (
    "cannot excluded exclusions forbidden prohibited disallowed ineligible incompatible banned excluidas excluidos "
    "proibidas proibidos prohibidas prohibidos gesperrte ausgeschlossene verbotene unzulassige interdites exclues"
)
MONEY = (
    "cost costs price eur usd custo custos costo costos coste costes kosten rustkosten "
    "preis einzelpreis nettopreis stuckpreis preco precio prix prezzo"
)
# Columns that we do not read, though whoever wrote them may expect it.
CONSTRAINTS = (
    "efficiency oee factor capacity active status downtime maintenance predecessor predecessors depends precedence "
    "eficiencia capacidade capacidad fator effizienz kapazitat faktor vorganger "
    "wirkungsgrad nutzungsgrad verfugbarkeit disponibilidade disponibilidad utilisation utilization "
    "yield scrap performance ausbeute ausschuss refugo merma rendimento cavities cavidades kavitaten nester "
    "remaining produced complete repeats restmenge saldo pendiente produzido producido "
    "max maximum maximo maxima maximale symmetric symmetrical bidirectional both symmetrisch simetrico"
)
# Numbers under these headers say what a thing is, whose or where, and not how it is made.
DESCRIPTIVE = (
    "customer client cliente kunde sold country land currency mrp planner disponent "
    "supplier vendor plant site werk planta company warehouse storage location stock "
    "lager year jahr ano month week kw woche semana semaine version revision drawing zip postcode phone value wert "
    "valor width height depth thickness diameter density gsm breite hohe dicke durchmesser largura ancho espessura "
    "weight length area volume amount peso gewicht poids lange "
    "cust kunden debitor account invoice sales division profit revenue margin discount umsatz rabatt auftragswert "
    "nettowert kostenstelle lagerort centro usine stabilimento"
)
PACKING = "pack packsize case casepack conversion vpe"
STEPS = "operation op step stage vorgang arbeitsgang operacao operacion etapa fase"
BATCHES = "batches lots runs lotes chargen lose"
BATCH_SIZE = "batchsize lotsize batchquantity batchqty losgrosse chargengrosse tamanholote tamanolote taillelot"
BASE_QUANTITY = "basequantity baseqty basismenge bezugsmenge quantidadebase qtdbase cantidadbase quantitebase"
IDENTIFIERS = "id ids no nr code ref key cod codigo nummer codice"
SAME = (
    "same within intra equal mesmo mesma mismo misma igual dentro gleich gleiche gleiches gleicher selbe innerhalb "
    "meme stesso stessa"
)
DIFFERENT = (
    "different diff new between inter cross across change switch diferente distinto distinta novo nova nuevo nueva "
    "troca cambio entre verschiedene unterschiedliche wechsel differente changement diverso diversa"
)
PRIORITY = "priority prio rank prioridade prioridad prioritat priorite priorita"

# Headers of dates are looked up without these words too, so "due" also stands for "Due date".
DATE_OR_TIME = (
    "date dates time datetime dt at by data fecha datum zeit uhrzeit horario zeitpunkt "
    "job order ordem orden pedido auftrag commande ordine"
)
DUE = (
    "due duedate duedates duetime deadline deadlines dj prazo prazoentrega limite vencimento plazo plazoentrega "
    "vencimiento limiteentrega fallig falligkeit falligkeitsdatum falligam falligbis termin liefertermin endtermin "
    "fertigstellungstermin frist lieferfrist echeance delai butoir limitelivraison delailivraison scadenza",
    "delivery deliver deliverydue ship shipping dispatch promise promised need finishby latestfinish latestend "
    "needed neededon neededby customerdue requireddate requiredby requested requesteddelivery promiseddelivery "
    "entrega entregaprometida prometida compromiso "
    "necessidade lieferdatum lieferung wunschtermin kundentermin bedarfstermin spatestesende eckendtermin "
    "livraison consegna",
)
RELEASE = (
    "release releasedate releasedates releasetime rj rd earliest earlieststart notbefore startnotbefore "
    "startnoearlierthan liberacao liberacion iniciomaiscedo iniciomastemprano freigabe freigabedatum "
    "freigabetermin freigabezeit fruhesterstart fruhesterbeginn fruhesterstarttermin fruhestens fruhestensab "
    "auplustot debutauplustot liberation rilascio ankunftszeit instantechegada tempochegada tiempollegada",
    "ready readyfrom released available availablefrom availability arrival materialready materialavailable "
    "materialavailablefrom materialarrival material disponivel disponivelapartir disponiveldesde disponibilidade "
    "materialdisponivel chegada disponible disponibledesde disponibleapartir disponibilidad materialdisponible "
    "llegada verfugbar verfugbarab materialverfugbar materialverfugbarab bereitab disponibilite disponibile "
    "disponibiledal",
)
WEIGHT = (
    "penalty penalties weightlateness weighttardiness latenessweight tardinessweight lateweight delayweight "
    "penaltyweight latepenalty latenesspenalty tardinesspenalty delaypenalty latecost latenesscost tardinesscost "
    "delaycost costdelay costlateness penaltycost latefee wj multa multaatraso penalidade penalidadeatraso "
    "pesoatraso custoatraso penalizacao penalizacion penalizacionretraso pesoretraso costeretraso costoretraso "
    "strafe strafkosten vertragsstrafe verzugsstrafe verzugskosten verspatungskosten verspatungsgewicht gewichtung "
    "penalite penalites penaliteretard poidsretard penale penalita pesoritardo",
)
FROZEN = (
    "frozen frozento frozenmachine frozenline locked lockedto pinned pinnedto fixed firm congelado congelada "
    "fixado fixada fijado fijada fixiert eingefroren fige figee figesur figeesur gele gelesur congelato "
    "congelatosu fissato fissatosu",
)
PLAIN_RELEASE = "ready released arrival available chegada llegada"  # above numbers too, which "Material" is not
BARE_WEIGHT = "weight weights w peso gewicht poids"
SEQUENCE = "seq sequence position pos sequencia posicao secuencia posicion reihenfolge sequenza posizione"
PER = "per por pro je par"
RATE_PERIOD = "rateper rateunit ratebasis basis period timebase timebasis periodo zeitbasis"
AVAILABLE = (
    "available availablefrom availableafter free freefrom ready readyfrom busyuntil occupieduntil release disponivel "
    "disponivelapartir disponiveldesde livreapartir ocupadaate disponible disponibledesde disponibleapartir libredesde "
    "ocupadahasta verfugbar verfugbarab freiab belegtbis libreapartir disponibile disponibiledal disponibileda",
)
BARE_AVAILABLE = "available availabletime free disponivel disponible verfugbar disponibile"
URGENCY = "priority prio urgency importance prioridade prioridad urgencia prioritat dringlichkeit priorite priorita"

STILL_OPEN = (
    "open remaining remain outstanding balance pending left rest restmenge offen offene aberta aberto abierta saldo "
    "pendente pendiente restante restant reste residua"
)
MADE = (
    "done made produced completed finished good produzida produzido realizada producida producido fabricada gutmenge "
    "istmenge gefertigt produziert produite fabriquee prodotta"
)
# These may as well count what was promised or sent to the customer.
PERHAPS_MADE = (
    "confirmed conf delivered shipped received reported actual confirmada apontada entregue entregada "
    "ruckgemeldet ruckgemeldete ruckmeldemenge geliefert gelieferte bestatigt bestatigte confirmee livree"
)
STATUS = "status stat sts state estado situacao situacion estatus zustand systemstatus auftragsstatus statut etat stato"
# When a record was made, which no plan depends on.
BOOKKEEPING = (
    "created creation entered entry changed modified updated posted posting printed exported document orderdate "
    "orderedon criado criacao emissao cadastro creado creacion angelegt erstellt erfasst geandert auftragsdatum "
    "bestelldatum belegdatum cree creato"
)

SHEETS: Vocabulary = {
    "setups": (*SETUP, "matrix matriz matrice"),
    "products": (PRODUCTS[0], RATE[0], *SPEED, *ELIGIBLE, "taxas tasas velocidades leistungen routing routings"),
    "machines": MACHINE,
    "jobs": (JOB[0], "workorders batches lots lotes encomendas commandes ordini"),
}


# Calendars.
SHIFT = (
    "shift shifts turno turnos schicht schichten equipe equipes turni work working open opening operating "
    "arbeit arbeits arbeitszeit"
)
# By kind, those first that outweigh the others: "Extra shifts" are overtime.
CALENDAR_SHEETS = {
    "downtime": STOP,
    "overtime": "overtime extrashift extrashifts extrahours additionalshifts horaextra horasextras horasextra "
    "turnosextras turnosextra uberstunden mehrarbeit sonderschicht sonderschichten zusatzschicht zusatzschichten "
    "heuressupplementaires straordinario straordinari saturdayworking saturdaywork weekendworking weekendwork "
    "samstagsarbeit wochenendarbeit",
    "shifts": "shifts shift workinghours workingtimes turnos turno horarios schichten schicht schichtplan "
    "schichtmodell schichtzeiten arbeitszeiten equipes horaires turni orari",
}
# These may hold anything, so they count as shifts only in a layout that leaves no doubt.
PERHAPS_SHIFTS = (
    "roster rota escala dienstplan schichtkalender calendar availability openinghours calendario disponibilidade "
    "disponibilidad kalender verfugbarkeit calendrier disponibilite disponibilita"
)

BEGINS = (
    "from start starts begin begins shiftstart startshift first de desde inicio comeco comienzo entrada inicioturno "
    "von ab beginn anfang startzeit startdatum schichtbeginn debut du da dal dalle inizio"
)
ENDS = (
    "to until till through end ends finish shiftend endshift last ate a as fim termino saida fimturno hasta fin final "
    "salida finturno bis ende endzeit enddatum schichtende au jusqua jusquau al alle fine"
)
ONLY_ALONE = "de da a as al au du first last final"  # not so in "Fin de pausa" or "Last service"
# What a beginning or an end is of.
SUBJECTS = {"break": f"{BREAK} pausen", "stop": f"{STOP} maint down wartungs stillstands", "overtime": f"{OVERTIME} ot"}
VALID = "valid validity effective valido validade vigencia gultig valable"

DAYS = (
    "days day weekday weekdays workdays workingdays daysofweek dayofweek daysoftheweek dayoftheweek dias dia "
    "diasdasemana diadasemana diasdelasemana diadelasemana tage tag wochentag wochentage arbeitstage jours jour "
    "giorni giorno"
)
DATE = "date dates data fecha datum holiday feriado festivo feiertag"
HOURS = (
    "h hours hour hrs horas stunden std heures ore minutes minutos minuten duration duracao duracion dauer duree durata"
)
WORKS = "working workingday workday works open available diautil laborable arbeitstag ouvre lavorativo"
SHIFT_NAMES = (
    "shift name reason description type kind event crew team turno nome nombre motivo descricao descripcion tipo "
    "schicht grund art typ bezeichnung equipe motif holiday feriado festivo feiertag"
)
SHIFT_CODES = "code abbreviation symbol letter codigo sigla kurzel codice"
NOTES = "note notes comment comments obs bemerkung total totals sum summe"
WEEK = "week wk kw semana woche semaine settimana"
# Who does or allows something, what is done and what it costs. Whole headers only: "Work days" is none of these.
PARTICULARS = (
    "approvedby authorisedby authorizedby requestedby enteredby createdby responsible owner contact supervisor "
    "shiftleader foreman technician contractor supplier vendor verantwortlich techniker schichtleiter responsavel "
    "responsable responsabile tecnico work task activity job workorder ticket reference details cost costs costcentre "
    "costcenter tatigkeit arbeit massnahme kosten servico tarefa trabajo tarea travaux intervention intervento"
)
# In the cells of names and remarks.
HOW_OFTEN = (
    "daily weekly fortnightly monthly recurring taglich wochentlich monatlich semanal mensal mensual hebdomadaire"
)
REPEATS = "every repeats jeden jede cada chaque ogni"
CALLED_OFF = f"{CANCELLED} rejected declined postponed abgesagt abgelehnt verschoben rechazado adiado aplazado"
EXCEPTIONS = "only except unless alternate nur ausser somente apenas exceto excepto seulement sauf tranne"
